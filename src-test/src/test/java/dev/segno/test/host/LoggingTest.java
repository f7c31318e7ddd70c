package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.BRIEF;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.durable.Flows;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.effect.Effect;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import javax.crypto.KeyGenerator;
import javax.crypto.SecretKey;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/** Nothing is lost and nothing hangs if SLF4J has no provider, an odd one or a broken one. */
class LoggingTest {
  private static final String QUICK = "-XX:TieredStopAtLevel=1";

  private static boolean isNoProvider(String entry) {
    // The manifest of the examples' jar puts Logback on the class path too.
    return !entry.contains("logback") && !entry.contains("segno-examples");
  }

  @Test
  void withoutAProviderWarningsGoToStandardError() throws Exception {
    assertThat(String.join("\n", ChildJvm.run(Careless.class, LoggingTest::isNoProvider, QUICK)))
        .contains("WARN dev.segno - Nobody joined fiber 1", "IllegalStateException: disk full")
        .contains("was dropped with a cleanup pending")
        .doesNotContain("SLF4J");
  }

  @Test
  void withoutAProviderTheFlowRunnerWarnsOnStandardError(@TempDir Path folder) throws Exception {
    String file = "-Dflows=" + folder.resolve("flows");
    assertThat(ChildJvm.run(FailingFlow.class, LoggingTest::isNoProvider, QUICK, file))
        .anyMatch(line -> line.matches("WARN .*FlowRunner - The flow 'f' is FAILED: .*declined"));
  }

  @Test
  void anMdcThatHoldsObjectsOrThrowsStopsNoProgram() throws Exception {
    String provider = "-Dslf4j.provider=" + OddProvider.class.getName();
    assertThat(ChildJvm.run(OddProvider.class, LoggingTest::isNoProvider, QUICK, provider))
        .containsSubsequence("in the fibers: 42 42", "on the thread: {}", "cleanup", "done")
        .contains("java.lang.AssertionError: broken MDC")
        .noneMatch(line -> line.contains("Temporary mdcAdapter"))
        .anyMatch(line -> line.contains("SLF4J failed to log"));
  }

  /** Runs a flow whose step fails, with standard error on standard output. */
  public static final class FailingFlow {
    public static void main(String[] args) throws Exception {
      System.setErr(System.out);
      Effect<Void, Void> pay = Effect.named("pay");
      SecretKey key = KeyGenerator.getInstance("HmacSHA256").generateKey();
      CountDownLatch failed = new CountDownLatch(1);
      try (FlowRunner runner =
          FlowRunner.builder(Flows.builder().signedWith(key).build())
              .step(
                  pay,
                  (stepKey, none) -> {
                    throw new IllegalStateException("declined");
                  })
              .listener(status -> failed.countDown())
              .openEmbedded(Path.of(System.getProperty("flows")))) {
        runner.start("f", pay.perform());
        failed.await();
      }
    }
  }

  /** Loses a failure and a cursor, and prints what that wrote to standard error. */
  public static final class Careless {
    public static void main(String[] args) throws InterruptedException {
      ByteArrayOutputStream errors = new ByteArrayOutputStream();
      System.setErr(new PrintStream(errors, true, StandardCharsets.UTF_8));
      Fiber.fork(Expr.raise(new IllegalStateException("disk full"))).then(Fiber.pause()).run();
      Generator.of(out -> out.yield(1).ensuring(Expr.unit())).iterator().next();
      for (int i = 0; i < 500 && !errors.toString(StandardCharsets.UTF_8).contains("drop"); i++) {
        System.gc();
        Thread.sleep(20);
      }
      System.out.println(errors.toString(StandardCharsets.UTF_8));
    }
  }

  /** Its MDC takes any object, as that of reload4j does, and it has no working logger. */
  public static final class OddProvider extends NOPMDCAdapter implements SLF4JServiceProvider {
    private static final ThreadLocal<Map<String, Object>> ENTRIES =
        ThreadLocal.withInitial(HashMap::new);
    private static volatile boolean broken;

    public static void main(String[] args) throws Exception {
      ExecutorService pool = Executors.newSingleThreadExecutor();
      Expr<Object> reading =
          Expr.exec(() -> ENTRIES.get().put("user", 42))
              .then(Fiber.sleep(BRIEF))
              .map(woken -> ENTRIES.get().get("user"));
      Future<Object> other = reading.runAsync(task -> new Thread(task).start());
      System.out.println("in the fibers: " + reading.runAsync(pool).get() + " " + other.get());
      System.out.println("on the thread: " + pool.submit(ENTRIES::get).get());
      broken = true;
      Expr<Void> cleanup = Expr.exec(() -> System.out.println("cleanup"));
      System.out.println(
          Fiber.sleep(BRIEF).thenReturn("done").ensuring(cleanup).runAsync(pool).get());
      pool.shutdown();
    }

    @Override
    @SuppressWarnings("unchecked")
    public Map<String, String> getCopyOfContextMap() {
      if (broken) {
        throw new AssertionError("broken MDC");
      }
      return (Map<String, String>) (Map<String, ?>) new HashMap<>(ENTRIES.get());
    }

    @Override
    public void setContextMap(Map<String, String> entries) {
      ENTRIES.set(new HashMap<>(entries));
    }

    @Override
    public void clear() {
      ENTRIES.remove();
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
      return name -> {
        throw new IllegalStateException("no logger");
      };
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
      return new BasicMarkerFactory();
    }

    @Override
    public MDCAdapter getMDCAdapter() {
      return this;
    }

    @Override
    public String getRequestedApiVersion() {
      return "2.0.99";
    }

    @Override
    public void initialize() {
      LockSupport.parkNanos(200_000_000); // Fibers on other threads come to the MDC meanwhile.
    }
  }
}
