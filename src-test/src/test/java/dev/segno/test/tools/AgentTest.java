package dev.segno.test.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.direct.Project;
import dev.segno.weaver.Agent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The weaver as an agent. One JVM runs all the cases, and prints a line for each. */
class AgentTest {
  private static final String ADDER =
      """
      import dev.segno.Expr;
      public class Adder implements java.util.function.IntSupplier {
        Expr<Integer> sum() { return Expr.of(Expr.call(() -> 1).await() + 10); }
        public int getAsInt() { return sum().run(); }
      }
      """;
  private static final String MISUSE =
      """
      class Misuse {
        static int get() { return dev.segno.Expr.of(1).await(); }
      }
      """;
  private static final String DEBUGGER =
      """
      import java.lang.instrument.*;
      import java.nio.file.*;
      public class Debugger {
        static Instrumentation jvm;
        public static void premain(String options, Instrumentation given) { jvm = given; }
        static String swap(Class<?> type, String folder) throws Exception {
          byte[] bytes = Files.readAllBytes(Path.of(folder, type.getName() + ".class"));
          try {
            jvm.redefineClasses(new ClassDefinition(type, bytes));
            return "accepted";
          } catch (UnsupportedOperationException refused) {
            return "refused";
          }
        }
      }
      """;
  private static final String MAIN =
      """
      import java.net.*;
      import java.util.function.IntSupplier;
      public class Main {
        static int in(String folder) throws Exception {
          URL[] path = {java.nio.file.Path.of(folder).toUri().toURL()};
          Class<?> adder = new URLClassLoader(path).loadClass("Other");
          return ((IntSupplier) adder.getConstructor().newInstance()).getAsInt();
        }
        public static void main(String[] args) throws Exception {
          Adder adder = new Adder();
          System.out.println("plain " + adder.getAsInt());
          System.out.println("loaders " + in("unwoven") + " " + in("unwoven"));
          System.out.println("woven " + in("woven"));
          System.out.println("swap " + Debugger.swap(Adder.class, "edited") + " " + adder.getAsInt());
          System.out.println("reshape " + Debugger.swap(Adder.class, "reshaped") + " " + adder.getAsInt());
          System.out.println("open " + Object.class.getModule().isOpen("java.lang", Main.class.getModule()));
          try {
            Misuse.get();
          } catch (LinkageError failure) {
            System.out.println("misuse " + failure.getMessage().replace('\\n', ' '));
          }
        }
      }
      """;

  @TempDir static Path folder;

  private static List<String> output;

  @BeforeAll
  static void runUnderTheAgent() throws Exception {
    Project main = project("main").compile(ADDER, MISUSE, DEBUGGER, MAIN);
    project("unwoven").compile(ADDER.replace("Adder", "Other"));
    project("woven").compile(ADDER.replace("Adder", "Other")).weave();
    project("edited").compile(ADDER.replace("+ 10", "+ 20"));
    project("reshaped").compile(ADDER.replace("+ 10", "+ Expr.call(() -> 30).await()"));
    Process jvm =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-javaagent:" + agentJar(Agent.class.getName()),
                "-javaagent:" + agentJar("Debugger"),
                "-cp",
                main.classPath(),
                "Main")
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    output = new String(jvm.getInputStream().readAllBytes(), UTF_8).lines().toList();
    assertThat(jvm.waitFor()).as("%s", output).isZero();
  }

  private static Project project(String name) {
    return new Project(folder.resolve(name));
  }

  /** The jar has a manifest alone, since the agent's class is on the class path. */
  private static Path agentJar(String agentClass) throws Exception {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Premain-Class", agentClass);
    manifest.getMainAttributes().putValue("Can-Redefine-Classes", "true");
    Path jar = folder.resolve(agentClass + ".jar");
    new JarOutputStream(Files.newOutputStream(jar), manifest).close();
    return jar;
  }

  @Test
  void aClassIsWovenAsItIsLoadedByAnyLoader() {
    assertThat(output).contains("plain 11", "loaders 11 11");
  }

  @Test
  void aClassThatABuildHasWovenRunsAsItIs() {
    assertThat(output).contains("woven 11");
  }

  @Test
  void aHotSwapIsWovenUnlessItChangesTheAwaits() {
    assertThat(output).contains("swap accepted 21", "reshape refused 21");
  }

  @Test
  void theJdkIsNotOpenedToTheProgram() {
    assertThat(output).contains("open false");
  }

  @Test
  void misuseIsPrintedAndFailsTheClassAtItsFirstUse() {
    assertThat(output)
        .anyMatch(line -> line.startsWith("[Segno] Misuse.java:2: await()"))
        .anyMatch(line -> line.matches("misuse .* Misuse.java:2: await\\(\\).*"));
  }
}
