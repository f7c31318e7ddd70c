package dev.segno.test.runner;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.durable.Flows;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.durable.jdbc.FlowStatus;
import dev.segno.durable.jdbc.FlowStatus.State;
import dev.segno.test.fiber.CapturedLog;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;

/** A database, and runners on it whose clock moves only when a test moves it. */
abstract class RunnerFixture {
  static final Instant START = Instant.parse("2027-01-01T00:00:00Z");
  static final SecretKey KEY = key("the key of the flow runner's tests");
  static final Flows FLOWS = Flows.builder().signedWith(KEY).build();

  /** Only so that a flow that hangs fails its test. */
  private static final int PATIENCE_SECONDS = 60;

  final TestDatabase database = new TestDatabase();
  final CapturedLog log = new CapturedLog(FlowRunner.class.getName());

  /** db-scheduler reports each fault that a test provokes, with a stack trace. */
  private final CapturedLog schedulerLog = new CapturedLog("com.github.kagkarlsson");

  /** What the steps have been called with. */
  final List<String> calls = new CopyOnWriteArrayList<>();

  private final List<FlowRunner> opened = new ArrayList<>();
  private volatile Instant now = START;

  /** The runner that was opened last. */
  FlowRunner runner;

  @AfterEach
  void closeAll() {
    opened.forEach(FlowRunner::close);
    log.close();
    schedulerLog.close();
    database.close();
  }

  static SecretKey key(String text) {
    return new SecretKeySpec(text.getBytes(UTF_8), "HmacSHA256");
  }

  FlowRunner.Builder builder() {
    return builder(FLOWS);
  }

  FlowRunner.Builder builder(Flows flows) {
    return FlowRunner.builder(flows)
        .threads(3)
        .pollEvery(Duration.ofMillis(10))
        .clock(new TestClock());
  }

  /** A builder that has the steps and the question of {@link Samples}, and records their calls. */
  FlowRunner.Builder usual() {
    return usual(FLOWS);
  }

  FlowRunner.Builder usual(Flows flows) {
    return withNotes(builder(flows))
        .step(Samples.DOUBLE, (key, n) -> 2 * called(key, n))
        .question(Samples.ASK);
  }

  FlowRunner.Builder withNotes(FlowRunner.Builder builder) {
    return builder.step(Samples.NOTE, this::called);
  }

  <T> T called(String key, T argument) {
    calls.add(key + " " + argument);
    return argument;
  }

  FlowRunner open(FlowRunner.Builder builder) {
    return open(builder, database.pool);
  }

  FlowRunner open(FlowRunner.Builder builder, DataSource pool) {
    runner = builder.open(pool);
    opened.add(runner);
    return runner;
  }

  void reopen(FlowRunner.Builder builder) {
    runner.close();
    open(builder);
  }

  void pass(Duration time) {
    now = now.plus(time);
  }

  FlowStatus status(String id) {
    return runner.status(id).orElseThrow();
  }

  FlowStatus await(String id, State state) {
    until(() -> status(id).state() == state, () -> status(id) + " did not become " + state);
    return status(id);
  }

  Object resultOf(String id) {
    return await(id, State.DONE).result();
  }

  void awaitNoWakeUps() {
    String sql = "select task_instance from segno_wake_ups";
    until(() -> database.column(sql).isEmpty(), () -> "left over: " + database.column(sql));
  }

  static void await(CountDownLatch latch) throws InterruptedException {
    assertThat(latch.await(PATIENCE_SECONDS, SECONDS)).isTrue();
  }

  static void until(BooleanSupplier condition, Supplier<String> complaint) {
    long deadline = System.nanoTime() + SECONDS.toNanos(PATIENCE_SECONDS);
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new AssertionError(complaint.get());
      }
      LockSupport.parkNanos(3_000_000);
    }
  }

  private final class TestClock extends Clock {
    @Override
    public Instant instant() {
      return now;
    }

    @Override
    public ZoneId getZone() {
      return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
      throw new UnsupportedOperationException();
    }
  }
}
