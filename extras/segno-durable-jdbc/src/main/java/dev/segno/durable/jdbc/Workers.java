package dev.segno.durable.jdbc;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.SchedulerBuilder;
import com.github.kagkarlsson.scheduler.SchedulerName;
import com.github.kagkarlsson.scheduler.Waiter;
import com.github.kagkarlsson.scheduler.exceptions.ExecutionException;
import com.github.kagkarlsson.scheduler.serializer.Serializer;
import com.github.kagkarlsson.scheduler.task.CompletionHandler;
import com.github.kagkarlsson.scheduler.task.ExecutionContext;
import com.github.kagkarlsson.scheduler.task.Task;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Sets up db-scheduler to give each wake-up a {@link Turn}. The polling, the heartbeats and the
 * takeover from a dead worker are all db-scheduler's.
 */
final class Workers implements AutoCloseable {
  record Settings(
      int threads, Duration pollInterval, Duration takeOverDelay, Duration closeDelay) {}

  private static final int MISSED_HEARTBEATS = 6;
  private static final int CANDIDATES_PER_THREAD = 3;

  private final FlowStore store;
  private final ThreadPoolExecutor threads;
  private final Scheduler scheduler;
  private volatile boolean isClosing;

  Workers(Database database, FlowStore store, Settings settings) {
    this.store = store;
    this.threads = threads(settings.threads());
    Task<Void> task =
        Tasks.custom(WakeUp.TASK, Void.class)
            .onFailure((run, ops) -> ops.reschedule(run, now().plus(settings.pollInterval())))
            .onDeadExecution((run, ops) -> ifStillOurs(() -> ops.reschedule(run, now())))
            .execute((wakeUp, context) -> takeTurn(wakeUp.getId(), context));
    SchedulerBuilder builder =
        new SchedulerBuilder(database.source, List.of(task)) {
          /** Polling goes by real time, since a user's clock may stand still. */
          @Override
          protected Waiter buildWaiter() {
            return new Waiter(settings.pollInterval());
          }
        };
    scheduler =
        builder
            .tableName(WakeUp.TABLE)
            .jdbcCustomization(database.schedulerDialect())
            .serializer(new NoData())
            .schedulerName(new SchedulerName.Fixed(processName()))
            .clock(this::now)
            .threads(settings.threads())
            .executorService(threads)
            .pollUsingFetchAndLockOnExecute(0.5, CANDIDATES_PER_THREAD)
            .heartbeatInterval(settings.takeOverDelay().dividedBy(MISSED_HEARTBEATS))
            .missedHeartbeatsLimit(MISSED_HEARTBEATS)
            .shutdownMaxWait(settings.closeDelay())
            .enableImmediateExecution()
            .build();
  }

  /**
   * Each poll queues candidates, which are not yet claimed, and makes those of earlier polls stale.
   * While slow steps hold every thread, an unbounded queue would grow with each poll, so this one
   * has room for the latest poll alone.
   */
  private static ThreadPoolExecutor threads(int count) {
    AtomicInteger made = new AtomicInteger();
    ThreadFactory factory =
        work -> {
          Thread thread = new Thread(work, "segno-flow-" + made.incrementAndGet());
          thread.setDaemon(false);
          // db-scheduler lets a failure of the database escape while it claims a candidate.
          thread.setUncaughtExceptionHandler(
              (ended, failure) -> RunnerLog.warn("A worker could not claim a flow.", failure));
          return thread;
        };
    return new ThreadPoolExecutor(
        count,
        count,
        0,
        TimeUnit.SECONDS,
        new LinkedBlockingQueue<>(CANDIDATES_PER_THREAD * count),
        factory,
        new ThreadPoolExecutor.DiscardOldestPolicy());
  }

  void start() {
    store.onDue(scheduler::triggerCheckForDueExecutions);
    scheduler.start();
  }

  private CompletionHandler<Void> takeTurn(String wakeUp, ExecutionContext context) {
    Turn.Worker worker =
        new Turn.Worker() {
          @Override
          public boolean isClosing() {
            return isClosing;
          }

          @Override
          public boolean hasNoIdleThread() {
            return threads.getActiveCount() == threads.getMaximumPoolSize();
          }

          @Override
          public boolean hasMissedHeartbeat() {
            return context.getCurrentlyExecuting().getHeartbeatState().hasStaleHeartbeat();
          }
        };
    boolean isSpent = Turn.take(store, worker, wakeUp);
    return (run, ops) -> ifStillOurs(isSpent ? ops::remove : () -> ops.reschedule(run, now()));
  }

  /** db-scheduler refuses to change an execution that it has given to another worker since. */
  private static void ifStillOurs(Runnable change) {
    try {
      change.run();
    } catch (ExecutionException takenOver) {
      RunnerLog.debug("Another worker has taken over a wake-up.", takenOver);
    }
  }

  private Instant now() {
    return store.transitions.now();
  }

  private static String processName() {
    String host = Objects.requireNonNullElse(System.getenv("HOSTNAME"), "unknown");
    return ProcessHandle.current().pid() + "@" + host;
  }

  @Override
  public void close() {
    isClosing = true;
    scheduler.stop();
  }

  /** A wake-up has no data. The default serializer would read Java serialisation from the table. */
  private static final class NoData implements Serializer {
    @Override
    public byte @Nullable [] serialize(@Nullable Object data) {
      return null;
    }

    @Override
    public <T> @Nullable T deserialize(Class<T> type, byte @Nullable [] data) {
      return null;
    }
  }
}
