package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.StackFrame;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.connect.ListeningConnector;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.ClassPrepareEvent;
import com.sun.jdi.event.Event;
import com.sun.jdi.event.EventSet;
import com.sun.jdi.request.ClassPrepareRequest;
import dev.segno.Expr;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;

/** Stack traces and debuggers see the source's own methods, lines and names. */
class DebuggingTest {
  private static final String SOURCE =
      """
      import dev.segno.Expr;
      public class Orders {
        static Expr<Integer> a(Expr<Integer> source) {
          int first = Expr.of(1).await();
          return Expr.of(first + b(source).await());
        }
        static Expr<Integer> b(Expr<Integer> source) {
          try {
            return Expr.of(source.await());
          } finally {
            Expr.unit().await();
          }
        }
        Expr<Integer> price(String item) {
          long count = 3;
          int each = a(Expr.of(4)).await();
          return Expr.of(item.length() + (int) count * each);
        }
        static Expr<Integer> late() {
          a(Expr.of(0)).await();
          throw new IllegalStateException("late");
        }
        static Expr<Integer> c(Expr<Integer> source) {
          try {
            return Expr.of(a(source).await());
          } catch (IllegalStateException e) {
            throw e;
          }
        }
        static Expr<Integer> d(Expr<Integer> source) {
          return Expr.of(c(source).await());
        }
        public static void main(String[] args) {
          new Orders().price("tea").run();
        }
      }
      """;

  private static Project project;
  private static Class<?> orders;

  @BeforeAll
  static void build(@TempDir Path folder) throws Exception {
    project = new Project(folder).compile(SOURCE).weave();
    orders = project.load("Orders");
  }

  @Test
  void failureFromAnotherThreadShowsItsOriginAndTheAwaitingLines() {
    Expr<Integer> source =
        Expr.fromStage(() -> CompletableFuture.supplyAsync(DebuggingTest::origin));
    assertThat(traceOf("a", source))
        .containsSubsequence(
            "DebuggingTest.origin", "Orders.b(Orders.java:9)", "Orders.a(Orders.java:5)");
  }

  @Test
  void failureOfAStepThatNeedsNoFrameShowsTheAwaitingLines() {
    assertThat(traceOf("a", Expr.call(DebuggingTest::origin)))
        .containsSubsequence("Orders.b(Orders.java:9)", "Orders.a(Orders.java:5)");
  }

  @Test
  void failureThatIsCaughtAndThrownAgainKeepsTheWholeChain() {
    assertThat(traceOf("d", Expr.call(DebuggingTest::origin)))
        .containsSubsequence(
            "Orders.b(Orders.java:9)",
            "Orders.a(Orders.java:5)",
            "Orders.c(Orders.java:25)",
            "Orders.d(Orders.java:31)");
  }

  @Test
  void throwAfterAnAwaitHasItsOwnLine() {
    assertThat(traceOf("late")).contains("at Orders.late$woven(Orders.java:21)");
  }

  @Test
  void everyLineAndLocalNameIsKept(@TempDir Path folder) throws Exception {
    Project copy = new Project(folder).compile(SOURCE);
    List<Object> before = linesAndNames(folder);
    copy.weave();
    assertThat(before).contains(17, "each");
    assertThat(linesAndNames(folder)).containsExactlyInAnyOrderElementsOf(before);
  }

  @Test
  @Timeout(60)
  void breakpointAfterAnAwaitIsHitAndShowsTheLocals() throws Exception {
    ListeningConnector connector =
        Bootstrap.virtualMachineManager().listeningConnectors().stream()
            .filter(each -> each.transport().name().equals("dt_socket"))
            .findFirst()
            .orElseThrow();
    Map<String, Connector.Argument> arguments = connector.defaultArguments();
    arguments.get("localAddress").setValue("127.0.0.1");
    arguments.get("timeout").setValue("50000");
    String address = connector.startListening(arguments);
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-agentlib:jdwp=transport=dt_socket,address=127.0.0.1"
                    + address.substring(address.lastIndexOf(':')),
                "-cp",
                project.classPath(),
                "Orders")
            .start();
    try {
      StackFrame frame = stopAt(17, connector.accept(arguments));
      Map<String, String> locals = new TreeMap<>();
      frame
          .getValues(frame.visibleVariables())
          .forEach((variable, value) -> locals.put(variable.name(), value.toString()));
      assertThat(locals).hasToString("{count=3, each=5, item=\"tea\"}");
      assertThat(frame.thisObject().type().name()).isEqualTo("Orders");
    } finally {
      connector.stopListening(arguments);
      child.destroyForcibly().waitFor();
    }
  }

  private static StackFrame stopAt(int line, VirtualMachine debugged) throws Exception {
    ClassPrepareRequest loaded = debugged.eventRequestManager().createClassPrepareRequest();
    loaded.addClassFilter("Orders");
    loaded.enable();
    while (true) {
      EventSet events = debugged.eventQueue().remove();
      for (Event event : events) {
        if (event instanceof BreakpointEvent hit) {
          return hit.thread().frame(0);
        } else if (event instanceof ClassPrepareEvent prepared) {
          prepared
              .referenceType()
              .locationsOfLine(line)
              .forEach(at -> debugged.eventRequestManager().createBreakpointRequest(at).enable());
        }
      }
      events.resume();
    }
  }

  private static Integer origin() {
    throw new IllegalStateException("out of stock");
  }

  private static String traceOf(String method, Object... arguments) {
    StringWriter text = new StringWriter();
    catchThrowable(() -> ((Expr<?>) Project.call(orders, method, arguments)).run())
        .printStackTrace(new PrintWriter(text));
    return text.toString();
  }

  private static List<Object> linesAndNames(Path folder) throws Exception {
    ClassNode node = new ClassNode();
    new ClassReader(Files.readAllBytes(folder.resolve("Orders.class"))).accept(node, 0);
    return node.methods.stream()
        .flatMap(
            method ->
                Stream.<Object>concat(
                    Stream.of(method.instructions.toArray())
                        .filter(LineNumberNode.class::isInstance)
                        .map(entry -> ((LineNumberNode) entry).line),
                    method.localVariables.stream().map(variable -> variable.name)))
        .distinct()
        .toList();
  }
}
