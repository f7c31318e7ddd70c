package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.assertRefused;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.durable.Flows;
import dev.segno.test.direct.Project;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Enumeration;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Flows that are compiled and woven as a user's are, and found through the weaver's index. */
class UsersBuildTest {
  private static final String SHOP =
      """
      package shop;

      import dev.segno.Expr;
      import dev.segno.direct.Durable;
      import dev.segno.durable.Flows;
      import dev.segno.test.durable.Fixtures;

      public class Shop {
        static Flows flows() {
          return Flows.builder()
              .pausesAt(Fixtures.ASK)
              .signedWith(new javax.crypto.spec.SecretKeySpec(new byte[32], "HmacSHA256"))
              .build();
        }

        @Durable("shop")
        static Expr<String> sell() {
          String item = Fixtures.ASK.perform("item").await();
          return Expr.of("sold " + item);
        }
      }
      """;

  @TempDir private Path folder;

  private static Flows flowsOf(Class<?> shop) throws Throwable {
    return (Flows) Project.call(shop, "flows");
  }

  private static String pause(Class<?> shop) throws Throwable {
    return Fixtures.stored(flowsOf(shop).start((Expr<?>) Project.call(shop, "sell")));
  }

  @Test
  @Timeout(180)
  void eachAnswerOfAnApprovalIsGivenInAJvmOfItsOwn() throws Exception {
    String source;
    try (InputStream file = getClass().getResourceAsStream("/programs/Expenses.java")) {
      source = new String(file.readAllBytes(), UTF_8);
    }
    Project project = new Project(folder).compile(source).weave();
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process run =
        new ProcessBuilder(java, "-cp", project.classPath(), "Expenses")
            .directory(folder.toFile())
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    assertThat(new String(run.getInputStream().readAllBytes(), UTF_8).strip())
        .isEqualToNormalizingNewlines(source.replaceAll("(?s).*/\\* Output:|\\*/", "").strip());
    assertThat(run.waitFor()).isZero();
  }

  @Test
  void aFlowIsFoundAfterItsClassWasRenamedInAnIncrementalBuild() throws Throwable {
    Project project = new Project(folder).compile(SHOP).weave();
    String stored = pause(project.load("shop.Shop"));
    project.compile(SHOP.replace("Shop", "Store")).weave();
    assertRefused(() -> flowsOf(project.load("shop.Store")).inspect(stored))
        .contains("more than one method is marked @Durable(\"shop\"), in [shop.Shop, shop.Store]");
    Files.delete(folder.resolve("shop/Shop.class"));
    assertThat(Fixtures.result(flowsOf(project.load("shop.Store")), stored, "tea"))
        .isEqualTo("sold tea");
  }

  @Test
  void theLockCoversEveryIndexedFlowInFoldersAndJars() throws Throwable {
    Path classes = folder.resolve("classes");
    Path packed = folder.resolve("packed");
    Path jar = folder.resolve("stall.jar");
    new Project(classes).compile(SHOP).weave();
    new Project(packed).compile(SHOP.replace("shop", "stall")).weave();
    ToolProvider.findFirst("jar")
        .orElseThrow()
        .run(System.out, System.err, "cf", jar.toString(), "-C", packed.toString(), ".");
    URL[] path = {classes.toUri().toURL(), jar.toUri().toURL()};
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    // This loader hides the index of the tests' own flows.
    try (URLClassLoader loader =
        new URLClassLoader(path, getClass().getClassLoader()) {
          @Override
          public Enumeration<URL> getResources(String name) throws IOException {
            return findResources(name);
          }
        }) {
      Thread.currentThread().setContextClassLoader(loader);
      flowsOf(loader.loadClass("shop.Shop")).checkLock(folder.resolve("all.lock"));
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
    assertThat(folder.resolve("all.lock"))
        .content()
        .contains("\"call\":\"shop\"", "\"call\":\"stall\"");
  }

  @Test
  void withoutTheIndexAPauseIsRefusedUntilItsClassIsListed() throws Throwable {
    Class<?> shop = new Project(folder).compile(SHOP).weave().load("shop.Shop");
    Path lock = folder.resolve("segno-flows.lock");
    flowsOf(shop).toBuilder().flowsIn(shop).build().checkLock(lock);
    assertThat(lock).content().contains("{\"call\":\"shop\",\"at\":\"item=ASK\",\"locals\":{}}");
    String stored = pause(shop);
    Files.delete(folder.resolve("META-INF/segno/flows/shop"));
    assertRefused(() -> pause(shop)).contains("flowsIn(...)");
    assertRefused(() -> flowsOf(shop).inspect(stored)).contains("flowsIn(...)");
    assertThat(Fixtures.result(flowsOf(shop).toBuilder().flowsIn(shop).build(), stored, "tea"))
        .isEqualTo("sold tea");
  }
}
