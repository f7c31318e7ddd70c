package dev.segno.test.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.direct.Project;
import dev.segno.weaver.OutputFolderProcessor;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.annotation.processing.AbstractProcessor;
import javax.annotation.processing.Processor;
import javax.annotation.processing.RoundEnvironment;
import javax.annotation.processing.SupportedAnnotationTypes;
import javax.lang.model.SourceVersion;
import javax.lang.model.element.TypeElement;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.ForwardingJavaFileObject;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The weaver as a plugin that javac starts by itself. */
class JavacPluginTest {
  private static final String SUM =
      """
      package shop;
      import dev.segno.Expr;
      public class Sum {
        static Expr<Integer> one() { return Expr.of(Expr.of(1).await()); }
        static Expr<Integer> two() { return Expr.of(one().await() + one().await()); }
        public static void main(String[] args) {
          var inner = new Object() {
            Expr<Integer> three() { return Expr.of(two().await() + 1); }
          };
          System.out.println(inner.three().run());
        }
      }
      """;
  private static final String LATCH =
      """
      class Latch {
        void pass(java.util.concurrent.CountDownLatch latch) throws Exception { latch.await(); }
      }
      """;
  private static final String LOCKED =
      """
      import dev.segno.Expr;
      class Locked {
        Expr<Void> hold(java.util.concurrent.locks.Lock lock) {
          lock.lock();
          Expr.unit().await();
          lock.unlock();
          return Expr.unit();
        }
      }
      """;

  @TempDir Path sources;
  @TempDir Path classes;

  private Javac javac() {
    return new Javac(sources).options("-d", classes.toString());
  }

  @AfterEach
  void noSystemPropertyIsLeft() {
    assertThat(System.getProperties().stringPropertyNames())
        .noneMatch(name -> name.startsWith("dev.segno.weaver"));
  }

  @Test
  void classesAreWovenAsTheyAreWritten() throws Exception {
    assertQuiet(javac().source("shop/Sum.java", SUM));
    assertThat(new Project(classes).outputOf("shop.Sum")).isEqualTo("3\n");
  }

  @Test
  void theWeaverAddsNoWarningToAStrictBuild() throws Exception {
    try (var loader = processorLoader()) {
      assertQuiet(
          javac()
              .processors(ourProcessor(loader))
              .options("-Xlint:all,-path,-classfile", "-Werror")
              .source("shop/package-info.java", "@Tag package shop;")
              .source("shop/Tag.java", "package shop; @interface Tag {}")
              .source("shop/Sum.java", SUM.replace("public class", "@Tag public class")));
    }
  }

  @Test
  void withNoOutputFolderClassesAreWovenBesideTheirSources() throws Exception {
    assertQuiet(new Javac(sources).source("shop/Sum.java", SUM));
    assertThat(new Project(sources).outputOf("shop.Sum")).isEqualTo("3\n");
  }

  @Test
  void modulesThatAreCompiledTogetherAreEachWoven() throws Exception {
    Javac javac = javac().options("--module-source-path", sources.toString());
    for (String module : List.of("left", "right")) {
      javac.options("--add-reads", module + "=ALL-UNNAMED");
      javac.source(module + "/module-info.java", "module " + module + " {}");
      javac.source(module + "/shop/Sum.java", SUM);
    }
    assertQuiet(javac);
    for (String module : List.of("left", "right")) {
      assertThat(new Project(classes.resolve(module)).outputOf("shop.Sum")).isEqualTo("3\n");
    }
  }

  @Test
  void aRecompiledClassLeavesNoOldActivation() throws Exception {
    assertQuiet(javac().source("shop/Sum.java", SUM));
    assertQuiet(javac().source("shop/Sum.java", SUM.replace("Expr.of(1).await()", "5")));
    assertThat(classFiles())
        .containsExactlyInAnyOrder(
            "Sum.class", "Sum$$Segno$0.class", "Sum$1.class", "Sum$1$$Segno$0.class");
    assertThat(new Project(classes).outputOf("shop.Sum")).isEqualTo("11\n");
  }

  @Test
  void everyMisuseIsAnErrorAtItsLineAndLeavesNoClass() throws Exception {
    Javac.Result result =
        javac()
            .source(
                "First.java",
                """
                import dev.segno.Expr;
                class First {
                  int chained() {
                    return Expr.of(1)
                        .map(n -> n + 1)
                        .await();
                  }
                }
                """)
            .source(
                "Second.java",
                """
                import dev.segno.Expr;
                class Second {
                  Expr<Void> forgets() {
                    forgets();
                    return Expr.unit();
                  }
                }
                """)
            .run();
    assertThat(result.succeeded()).isFalse();
    assertThat(result.messages())
        .satisfiesExactly(
            first -> assertThat(first).startsWith("ERROR First.java:6 [Segno] await()"),
            second -> assertThat(second).startsWith("ERROR Second.java:4 [Segno] this Expr"));
    assertThat(classFiles()).isEmpty();
  }

  @Test
  void aWarningOfTheWeaverIsAWarningAtItsLineAndTheClassIsWoven() throws Exception {
    Javac.Result result = javac().source("Locked.java", LOCKED).run();
    assertThat(result.succeeded()).isTrue();
    assertThat(result.messages()).singleElement().asString().startsWith("WARNING Locked.java:5");
    assertThat(classFiles()).contains("Locked$$Segno$0.class");
  }

  @Test
  void underWerrorAWarningOfTheWeaverFailsTheBuild() throws Exception {
    assertThat(javac().options("-Werror").source("Locked.java", LOCKED).run().succeeded())
        .isFalse();
  }

  @Test
  void anotherProcessorStillSeesItsAnnotations() throws Exception {
    Path services = Files.createDirectories(sources.resolve("META-INF/services"));
    Files.writeString(
        services.resolve("javax.annotation.processing.Processor"), Claimer.class.getName());
    try (var loader = processorLoader(sources.toUri().toURL(), locationOf(Claimer.class))) {
      Claimer claimer = new Claimer();
      assertQuiet(javac().processors(ourProcessor(loader), claimer).source("shop/Sum.java", SUM));
      assertThat(claimer.hasRun).isTrue();
    }
    assertThat(new Project(classes).outputOf("shop.Sum")).isEqualTo("3\n");
  }

  @Test
  void aProcessorThatShutsOursOutIsAnErrorOnlyWhereWeavingIsNeeded() throws Exception {
    assertQuiet(
        javac().processors(new Claimer(), new OutputFolderProcessor()).source("Latch.java", LATCH));
    Javac.Result result =
        javac()
            .processors(new Claimer(), new OutputFolderProcessor())
            .source("shop/Sum.java", SUM)
            .run();
    assertThat(result.succeeded()).isFalse();
    assertThat(result.messages())
        .singleElement()
        .asString()
        .startsWith("ERROR Sum.java:4")
        .contains("first on the processor path");
  }

  @Test
  void aCompilerThatKeepsItsClassesInMemoryIsToldOfTheAgent() throws Exception {
    assertQuiet(javac().files(Discarding::new).source("Latch.java", LATCH));
    Javac.Result result = javac().files(Discarding::new).source("shop/Sum.java", SUM).run();
    assertThat(result.succeeded()).isTrue();
    assertThat(result.messages())
        .singleElement()
        .asString()
        .startsWith("WARNING Sum.java:4")
        .contains("agent");
  }

  @Test
  void withoutAnnotationProcessingNothingIsWoven() throws Exception {
    assertQuiet(javac().options("-proc:none").source("shop/Sum.java", SUM));
    assertThat(classFiles()).containsExactlyInAnyOrder("Sum.class", "Sum$1.class");
  }

  /** Like Gradle, this loads processors in another loader than the one that has the plugin. */
  private static URLClassLoader processorLoader(URL... more) {
    URL weaver = locationOf(OutputFolderProcessor.class);
    URL[] path = Stream.concat(Stream.of(weaver), Stream.of(more)).toArray(URL[]::new);
    return new URLClassLoader(path, ClassLoader.getPlatformClassLoader());
  }

  private static URL locationOf(Class<?> type) {
    return type.getProtectionDomain().getCodeSource().getLocation();
  }

  private static Processor ourProcessor(ClassLoader loader) throws ReflectiveOperationException {
    Class<?> type = loader.loadClass(OutputFolderProcessor.class.getName());
    return (Processor) type.getConstructor().newInstance();
  }

  private static void assertQuiet(Javac javac) throws IOException {
    assertThat(javac.run()).isEqualTo(new Javac.Result(true, List.of()));
  }

  private List<String> classFiles() throws IOException {
    try (Stream<Path> files = Files.walk(classes)) {
      return files.filter(Files::isRegularFile).map(it -> it.getFileName().toString()).toList();
    }
  }

  /** Claims every annotation, so that javac starts no later processor. */
  @SupportedAnnotationTypes("*")
  public static final class Claimer extends AbstractProcessor {
    private boolean hasRun;

    @Override
    public SourceVersion getSupportedSourceVersion() {
      return SourceVersion.latestSupported();
    }

    @Override
    public boolean process(Set<? extends TypeElement> annotations, RoundEnvironment round) {
      hasRun = true;
      return true;
    }
  }

  /** Writes no class to the disk. */
  private static final class Discarding extends ForwardingJavaFileManager<JavaFileManager> {
    Discarding(JavaFileManager files) {
      super(files);
    }

    @Override
    public JavaFileObject getJavaFileForOutput(
        Location location, String name, JavaFileObject.Kind kind, FileObject sibling)
        throws IOException {
      return new ForwardingJavaFileObject<>(
          super.getJavaFileForOutput(location, name, kind, sibling)) {
        @Override
        public OutputStream openOutputStream() {
          return OutputStream.nullOutputStream();
        }
      };
    }
  }
}
