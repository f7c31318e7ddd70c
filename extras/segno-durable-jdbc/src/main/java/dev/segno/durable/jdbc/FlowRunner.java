package dev.segno.durable.jdbc;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.durable.Flows;
import dev.segno.durable.StoredFlowException;
import dev.segno.durable.jdbc.FlowRow.Cancellation;
import dev.segno.durable.jdbc.FlowStatus.State;
import dev.segno.effect.Effect;
import dev.segno.effect.UnhandledEffect;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Keeps flows in a database, and runs them to their end across crashes, restarts and deployments.
 *
 * <pre>{@code
 * import dev.segno.durable.Flows;
 *
 * static final Effect<String, Boolean> APPROVE = Effect.named("approve");
 * static final Effect<Integer, String> PAY = Effect.named("pay");
 *
 * static @Durable("refund") Expr<String> refund(int cents) {
 *   boolean agreed = APPROVE.perform("finance").await();
 *   if (!agreed) return Expr.of("refused");
 *   FlowRunner.sleep(Duration.ofDays(1)).await();
 *   return PAY.perform(cents);
 * }
 *
 * static void serve(Flows flows) {
 *   FlowRunner runner = FlowRunner.builder(flows)
 *       .question(APPROVE, (key, approver) -> System.out.println(approver + ", see " + key))
 *       .step(PAY, (key, cents) -> "paid " + cents)
 *       .openEmbedded(Path.of("data/flows"));
 *   runner.start("refund-17", refund(900));
 *   runner.answer("refund-17:1", APPROVE, true);   // now, or after many restarts
 * }
 * }</pre>
 *
 * <p>A flow pauses at a <em>step</em>, which a worker runs at least once; at a <em>question</em>,
 * which takes one answer from outside; or at a <em>sleep</em>. The code between two pauses also
 * runs again after a crash, so whatever changes the world belongs in a step.
 *
 * <p>A runner is safe to share between threads, and any number of processes can share one
 * PostgreSQL database. Each method that uses the database throws {@link FlowDatabaseException} if
 * that fails, and {@link IllegalStateException} after {@link #close}.
 */
@CheckReturnValue
public final class FlowRunner implements AutoCloseable {
  private static final int LONGEST_LIST = 10_000;

  private final Database database;
  private final FlowStore store;
  private final Transitions transitions;
  private final @Nullable Workers workers;
  private final AtomicBoolean isClosing = new AtomicBoolean();
  private volatile boolean isClosed;

  FlowRunner(Database database, FlowStore store, @Nullable Workers workers) {
    this.database = database;
    this.store = store;
    this.transitions = store.transitions;
    this.workers = workers;
  }

  /**
   * Begins to describe a runner.
   *
   * @param flows has the signing key, the types and the migrations; the runner adds its own effects
   * @return a builder with no steps or questions
   */
  public static Builder builder(Flows flows) {
    return new RunnerBuilder(requireNonNull(flows, "flows"));
  }

  /**
   * Pauses a flow for a while. The flow holds no thread, and the sleep outlasts a restart.
   *
   * <pre>{@code
   * FlowRunner.sleep(Duration.ofDays(30)).await();
   * }</pre>
   *
   * @param duration the least time to sleep; with zero or less, the flow is stored and goes on
   * @return an expression to await in a flow that a runner has started
   * @throws IllegalArgumentException if the duration is over 365,000 days
   */
  public static Expr<@Nullable Void> sleep(Duration duration) {
    return Sleeps.FOR.perform(Sleeps.checked(duration, "duration").toString());
  }

  /**
   * Pauses a flow until a given time. The flow holds no thread, and the sleep outlasts a restart.
   *
   * <pre>{@code
   * FlowRunner.sleepUntil(Instant.parse("2030-01-01T00:00:00Z")).await();
   * }</pre>
   *
   * @param time the earliest time to go on; if it has passed, the flow is stored and goes on
   * @return an expression to await in a flow that a runner has started
   * @throws IllegalArgumentException if the time is after the start of the year 9999
   */
  public static Expr<@Nullable Void> sleepUntil(Instant time) {
    return Sleeps.UNTIL.perform(Sleeps.checked(time).toString());
  }

  /**
   * Runs a new flow on this thread up to its first pause, and commits that pause. Workers do the
   * rest. A flow that returns or throws before it pauses is recorded as done or failed.
   *
   * @param id names the flow: 1 to 200 characters, none of them a control character
   * @param flow a call of a {@code @Durable} method
   * @return true if the flow was started, and false if a flow with this id exists already
   * @throws IllegalArgumentException if the id is not valid, or the flow performs an effect that is
   *     neither a step nor a question; nothing is recorded
   * @throws StoredFlowException if the first pause cannot be stored; nothing is recorded
   * @throws CancellationException if this thread is interrupted; nothing is recorded
   */
  @CanIgnoreReturnValue
  public boolean start(String id, Expr<?> flow) {
    requireNonNull(flow, "flow");
    if (find(id).isPresent()) {
      return false;
    }
    Flows.Outcome<?> outcome;
    try {
      outcome = transitions.flows().start(flow);
    } catch (UnhandledEffect unhandled) {
      throw Transitions.undeclared(unhandled);
    } catch (RuntimeException failure) {
      if (failure instanceof StoredFlowException || Thread.currentThread().isInterrupted()) {
        throw failure;
      }
      return store.insert(transitions.afterFailure(new FlowRow(id), failure), failure);
    }
    FlowRow row = transitions.after(outcome).apply(new FlowRow(id));
    return store.insert(row.state == State.RUNNING ? row.queued(transitions.now()) : row, null);
  }

  /**
   * Answers a question. The answer is committed before this method returns, and a worker then
   * resumes the flow. A key names one pause, so a repeated call cannot answer a later question.
   *
   * <p>Keys are easy to guess. Check that the caller may answer before you call this method.
   *
   * @param <B> the type of the answer
   * @param key from {@link FlowStatus#key}, or as it was passed to the question's {@link Sender}
   * @param question the effect at which the flow has paused
   * @param answer becomes the value of the flow's {@code await()}
   * @return true if the answer was taken; false if the pause has its answer already, has timed out,
   *     was cancelled or does not exist
   * @throws IllegalArgumentException if the key is malformed, if the effect was not declared as a
   *     question, or if the pause is at another effect
   * @throws StoredFlowException if the answer cannot be stored
   */
  @CanIgnoreReturnValue
  public <B extends @Nullable Object> boolean answer(String key, Effect<?, B> question, B answer) {
    PauseKey pause = PauseKey.parse(key);
    PauseRule rule = transitions.rules().get(requireNonNull(question, "question"));
    if (rule == null || rule.kind() != PauseRule.Kind.QUESTION) {
      throw new IllegalArgumentException(
          "Only a question can be answered. Pass %s to question() of FlowRunner.Builder."
              .formatted(question));
    }
    String stored = transitions.flows().storeValue(answer);
    return wake(
        pause.flowId(),
        row -> isUnanswered(row, pause) && requirePausedAt(row, question),
        row -> row.withAnswer(stored));
  }

  private boolean isUnanswered(FlowRow row, PauseKey pause) {
    return row.pauseNumber == pause.number()
        && row.answer == null
        && (!row.isCancelRequested() || transitions.flows().isInFinally(requireNonNull(row.pause)));
  }

  /**
   * The name suffices for a flow that cannot be loaded; loading finds an effect that was renamed.
   */
  private boolean requirePausedAt(FlowRow row, Effect<?, ?> question) {
    if (question.name().equals(row.effect)
        || transitions.flows().inspect(requireNonNull(row.pause)).effect().equals(question)) {
      return true;
    }
    throw new IllegalArgumentException(
        "The pause '%s' is at '%s', so it cannot take an answer to '%s'."
            .formatted(row.key(), row.effect, question.name()));
  }

  /**
   * Asks a flow to stop. A worker throws {@link CancellationException} inside the flow, from the
   * {@code await()} at which it has paused. Its {@code catch} and {@code finally} blocks run, and
   * may use steps to undo earlier ones.
   *
   * <p>No result is lost: a step that has begun runs to its end, an answer that was taken is
   * delivered, and the exception comes at the pause after that. No cleanup is cut: a pause inside a
   * {@code finally} block goes on as usual. A flow that returns first is done.
   *
   * @param id names the flow
   * @return true if the request was recorded; false if the flow does not exist, has ended, or has
   *     been cancelled before
   * @throws IllegalArgumentException if the id is not valid
   */
  @CanIgnoreReturnValue
  public boolean cancel(String id) {
    return wake(
        id, row -> row.cancellation == Cancellation.NONE, row -> row.with(Cancellation.REQUESTED));
  }

  /**
   * Has a worker look at a flow now. A parked flow or a failed step is tried again without waiting
   * for its delay. A flow that sleeps or waits goes on doing so.
   *
   * @param id names the flow
   * @return false if the flow does not exist or has ended, and otherwise true
   * @throws IllegalArgumentException if the id is not valid
   */
  @CanIgnoreReturnValue
  public boolean retry(String id) {
    return wake(id, row -> true, row -> row);
  }

  /**
   * Removes a flow from the database, in whatever state it is. None of its code runs, not even a
   * {@code finally} block; {@link #cancel} is the orderly way to stop a flow. A new flow with the
   * same id would give its steps the same keys again.
   *
   * @param id names the flow
   * @return false if the flow does not exist, and otherwise true
   * @throws IllegalArgumentException if the id is not valid
   */
  @CanIgnoreReturnValue
  public boolean delete(String id) {
    for (Optional<FlowRow> row = find(id); row.isPresent(); row = find(id)) {
      if (store.table.delete(row.get())) {
        removeWakeUpOf(row.get());
        return true;
      }
    }
    return false;
  }

  /**
   * Reads where a flow stands.
   *
   * @param id names the flow
   * @return its status, or nothing if there is no such flow
   * @throws IllegalArgumentException if the id is not valid
   */
  public Optional<FlowStatus> status(String id) {
    return find(id).map(store::statusOf);
  }

  /**
   * Reads one page of the flows that are in some state, in the database's order of their ids.
   *
   * <pre>{@code
   * static void retryAllParked(FlowRunner runner) {
   *   List<FlowStatus> page = runner.list(FlowStatus.State.PARKED, "", 100);
   *   while (!page.isEmpty()) {
   *     page.forEach(flow -> runner.retry(flow.id()));
   *     page = runner.list(FlowStatus.State.PARKED, page.get(page.size() - 1).id(), 100);
   *   }
   * }
   * }</pre>
   *
   * @param state the state to look for
   * @param afterId the last id of the page before, or the empty string for the first page
   * @param limit the size of a page, from 1 to 10,000
   * @return at most {@code limit} statuses
   * @throws IllegalArgumentException if the id or the limit is not valid
   */
  public List<FlowStatus> list(State state, String afterId, int limit) {
    requireNonNull(state, "state");
    String after = requireNonNull(afterId, "afterId").isEmpty() ? "" : PauseKey.checkedId(afterId);
    if (limit < 1 || limit > LONGEST_LIST) {
      throw new IllegalArgumentException(
          "The limit is %d, and must be from 1 to %d.".formatted(limit, LONGEST_LIST));
    }
    return openTable().list(state, after, limit).stream().map(store::statusOf).toList();
  }

  /**
   * Stops the workers of this process. Each finishes its step, commits, and leaves the flow to the
   * next runner. A step that outlasts {@link Builder#closeWithin} is interrupted, and runs again
   * later. An embedded database is closed; a {@link DataSource} is not. A second call does nothing.
   */
  @Override
  public void close() {
    if (isClosing.getAndSet(true)) {
      return;
    }
    try (database) {
      if (workers != null) {
        workers.close();
      }
    } finally {
      // Steps that are finishing may use the runner until here.
      isClosed = true;
    }
  }

  @Override
  public String toString() {
    return "FlowRunner on " + (database.isPostgres ? "PostgreSQL" : "H2");
  }

  /** Changes a flow that has not ended, if it meets a condition, and gives it a turn. */
  private boolean wake(String id, Predicate<FlowRow> condition, UnaryOperator<FlowRow> change) {
    while (true) {
      FlowRow row = find(id).orElse(null);
      if (row == null || row.state.hasEnded() || !condition.test(row)) {
        return false;
      }
      FlowRow next = change.apply(row).woken(transitions.now());
      if (store.replace(row, next, null)) {
        if (FlowTable.hasNewWakeUp(row, next)) {
          removeWakeUpOf(row);
        }
        return true;
      }
    }
  }

  private void removeWakeUpOf(FlowRow row) {
    if (row.wakeUp != null) {
      store.table.removeIdle(row.wakeUp);
    }
  }

  private Optional<FlowRow> find(String id) {
    return openTable().find(PauseKey.checkedId(id));
  }

  private FlowTable openTable() {
    if (isClosed) {
      throw new IllegalStateException("The flow runner is closed. Open another.");
    }
    return store.table;
  }

  /**
   * The work behind a step.
   *
   * <pre>{@code
   * Map<String, Long> payments = new ConcurrentHashMap<>();
   * FlowRunner.Step<Long, Long> pay = (key, cents) -> payments.computeIfAbsent(key, it -> cents);
   * }</pre>
   *
   * @param <A> the type of the effect's argument
   * @param <B> the type of its result
   */
  @FunctionalInterface
  public interface Step<A extends @Nullable Object, B extends @Nullable Object> {
    /**
     * Does the work, on a worker's thread. After a crash this runs again, with the same key and an
     * equal argument, perhaps while a frozen worker is still running it.
     *
     * @param key names this one pause, so pass it on as an idempotency key
     * @param argument what the flow passed to the effect
     * @return the value of the flow's {@code await()}
     * @throws Exception to be thrown from the flow's {@code await()}, once no attempts are left
     */
    B run(String key, A argument) throws Exception;
  }

  /**
   * Tells whoever should answer that a question is open.
   *
   * <pre>{@code
   * FlowRunner.Sender<String> mail =
   *     (key, approver) -> System.out.println(approver + ", please open /approve/" + key);
   * }</pre>
   *
   * @param <A> the type of the effect's argument
   */
  @FunctionalInterface
  public interface Sender<A extends @Nullable Object> {
    /**
     * Sends the question, on a worker's thread. The pause is committed already, so an answer cannot
     * come too early. After a crash this may run again, with the same key.
     *
     * @param key is to be passed to {@link FlowRunner#answer}
     * @param argument what the flow passed to the effect
     * @throws Exception to be thrown from the flow's {@code await()}, once no attempts are left
     */
    void send(String key, A argument) throws Exception;
  }

  /**
   * Declares the steps and questions of a runner, and opens it.
   *
   * <pre>{@code
   * import dev.segno.durable.Flows;
   *
   * static FlowRunner open(Flows flows, Effect<String, Boolean> approve, Effect<Long, String> pay) {
   *   return FlowRunner.builder(flows)
   *       .question(approve)
   *       .answerWithin(approve, Duration.ofDays(3))
   *       .step(pay, (key, cents) -> "paid " + cents)
   *       .retrying(pay, 5, Duration.ofSeconds(10))
   *       .openEmbedded(Path.of("data/flows"));
   * }
   * }</pre>
   *
   * <p>Each method changes this builder and returns it. All processes that share a database should
   * declare the same steps and questions.
   */
  @CheckReturnValue
  public sealed interface Builder permits RunnerBuilder {
    /**
     * Declares a step: when a flow performs the effect, a worker computes its result.
     *
     * @param <A> the type of the effect's argument
     * @param <B> the type of its result
     * @param effect is stored by its name
     * @param step runs at least once for each pause
     * @return this builder
     * @throws IllegalArgumentException if an effect of this name is declared already
     */
    @CanIgnoreReturnValue
    <A extends @Nullable Object, B extends @Nullable Object> Builder step(
        Effect<A, B> effect, Step<? super A, ? extends B> step);

    /**
     * Declares a question: when a flow performs the effect, it waits for {@link FlowRunner#answer}.
     * {@link FlowRunner#list} finds the flows that wait.
     *
     * @param effect is stored by its name
     * @return this builder
     * @throws IllegalArgumentException if an effect of this name is declared already
     */
    @CanIgnoreReturnValue
    Builder question(Effect<?, ?> effect);

    /**
     * Declares a question that is sent to someone: when a flow performs the effect, a worker calls
     * the sender, and the flow waits for {@link FlowRunner#answer}.
     *
     * @param <A> the type of the effect's argument
     * @param effect is stored by its name
     * @param sender runs at least once for each pause, unless the pause ends first
     * @return this builder
     * @throws IllegalArgumentException if an effect of this name is declared already
     */
    @CanIgnoreReturnValue
    <A extends @Nullable Object> Builder question(Effect<A, ?> effect, Sender<? super A> sender);

    /**
     * Limits the wait for an answer. When the time is up, the flow's {@code await()} throws {@link
     * TimeoutException}; write {@code await(TimeoutException.class)} to catch it.
     *
     * @param question was declared before, by {@code question}
     * @param limit counts from the pause; by default there is none
     * @return this builder
     * @throws IllegalArgumentException if the effect is no question, or the limit is not from 1 ms
     *     to 365,000 days
     */
    @CanIgnoreReturnValue
    Builder answerWithin(Effect<?, ?> question, Duration limit);

    /**
     * Tries a step or a sender again when it throws an exception, with the same key. The flow sees
     * only the last failure. A crash does not count as an attempt.
     *
     * @param effect was declared before, as a step or as a question with a sender
     * @param attempts how many there may be in all; by default 1
     * @param firstDelay the wait after the first failure, which then doubles up to an hour
     * @return this builder
     * @throws IllegalArgumentException if the effect has nothing to try, there is no attempt, or
     *     the delay is not from 1 ms to 365,000 days
     */
    @CanIgnoreReturnValue
    Builder retrying(Effect<?, ?> effect, int attempts, Duration firstDelay);

    /**
     * Sets what to call after this process has committed a flow in any state but {@link
     * State#RUNNING}. A crash can skip the call, so do what must happen in a step. The listener
     * runs on the thread that committed; an exception from it is logged.
     *
     * @param listener may be called by several threads at once
     * @return this builder
     */
    @CanIgnoreReturnValue
    Builder listener(Consumer<? super FlowStatus> listener);

    /**
     * Sets how many flows this process runs at once.
     *
     * @param threads 10 by default; with 0 the runner starts, answers and reads flows, and leaves
     *     running them to other processes
     * @return this builder
     * @throws IllegalArgumentException unless the number is from 0 to 10,000
     */
    @CanIgnoreReturnValue
    Builder threads(int threads);

    /**
     * Sets how often the workers look for flows that are due. That is how late a sleep may end, and
     * how long a change made by another process may go unseen.
     *
     * @param interval 1 s by default
     * @return this builder
     * @throws IllegalArgumentException unless the interval is from 1 ms to 365,000 days
     */
    @CanIgnoreReturnValue
    Builder pollEvery(Duration interval);

    /**
     * Sets how long a worker may send no heartbeat before another takes over its flows. A slow step
     * does not stop the heartbeats. Use the same value in all processes.
     *
     * @param silence 30 s by default
     * @return this builder
     * @throws IllegalArgumentException unless the time is from 60 ms to 365,000 days
     */
    @CanIgnoreReturnValue
    Builder takeOverAfter(Duration silence);

    /**
     * Sets how often a parked flow is tried again, in case the cause has been fixed.
     *
     * @param interval 10 minutes by default
     * @return this builder
     * @throws IllegalArgumentException unless the interval is from 1 ms to 365,000 days
     */
    @CanIgnoreReturnValue
    Builder retryParkedEvery(Duration interval);

    /**
     * Sets how long {@link FlowRunner#close} lets steps finish before it interrupts them. It then
     * waits as long again for them to stop.
     *
     * @param wait 10 s by default
     * @return this builder
     * @throws IllegalArgumentException unless the time is from 1 ms to 365,000 days
     */
    @CanIgnoreReturnValue
    Builder closeWithin(Duration wait);

    /**
     * Sets the clock of sleeps, time limits and heartbeats, so that a test need not wait for days.
     *
     * @param clock the system's by default
     * @return this builder
     */
    @CanIgnoreReturnValue
    Builder clock(Clock clock);

    /**
     * Opens a runner on PostgreSQL or H2, creates its tables if they are missing, and starts its
     * workers. They keep the JVM alive until {@link FlowRunner#close}.
     *
     * @param pool a pool of connections that take no part in the caller's transactions; a worker
     *     holds one only while it runs a statement
     * @return the runner
     * @throws FlowDatabaseException if the database cannot be reached, is of another kind, has
     *     tables of a later version, or is an H2 file without {@code WRITE_DELAY=0}
     */
    FlowRunner open(DataSource pool);

    /**
     * Opens a runner on an H2 database inside this process, creates that if it is missing, and
     * starts the workers. They keep the JVM alive until {@link FlowRunner#close}.
     *
     * @param file names the database; H2 adds {@code .mv.db}
     * @return the runner
     * @throws IllegalArgumentException if the path has a semicolon, which H2 would read as a
     *     setting
     * @throws FlowDatabaseException if the file cannot be opened, another process has it open, or
     *     it has tables of a later version
     */
    FlowRunner openEmbedded(Path file);
  }
}
