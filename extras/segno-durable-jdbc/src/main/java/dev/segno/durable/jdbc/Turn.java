package dev.segno.durable.jdbc;

import dev.segno.durable.Flows;
import dev.segno.durable.StoredFlowException;
import dev.segno.durable.jdbc.FlowRow.Cancellation;
import dev.segno.durable.jdbc.FlowRow.Progress;
import dev.segno.durable.jdbc.FlowStatus.State;
import dev.segno.durable.jdbc.PauseRule.Kind;
import dev.segno.effect.Effect;
import dev.segno.effect.UnhandledEffect;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One worker's time with one flow, from a wake-up until the flow rests, ends or has had its share.
 *
 * <pre>
 * read the row -> run its step -> resume the flow -> commit the next pause -+
 *                      ^----------------------------------------------------+
 * </pre>
 *
 * <p>Each round costs one UPDATE. The wake-up stays in db-scheduler's table all the while, so if
 * this worker dies, db-scheduler gives it to another, which reads the last pause that was
 * committed.
 *
 * <p>A worker that was only frozen goes on beside the one that took over. Each commit is
 * conditional on the row that it follows, so one of the two wins each pause, and the other ends its
 * turn. Having missed its heartbeats, the frozen worker gives the flow up at its first commit, so
 * the race does not go on.
 *
 * <p>The flow's code runs between two commits and never inside one, so whatever it throws is the
 * flow's own failure, and a failure of the database never reaches the flow.
 */
final class Turn {
  /** What a turn needs to know of the process that runs it. */
  interface Worker {
    boolean isClosing();

    /** Whether another flow may be waiting for this thread. */
    boolean hasNoIdleThread();

    /** Whether this process has been silent for so long that the flow may have been taken over. */
    boolean hasMissedHeartbeat();
  }

  /** After this long a flow goes behind others that wait for a thread, so that none starves. */
  private static final long SHARE_NANOS = Duration.ofSeconds(1).toNanos();

  private final FlowStore store;
  private final Transitions transitions;
  private final Flows flows;
  private final Worker worker;
  private final long began = System.nanoTime();

  private FlowRow row;

  /** The pause of {@link #row}, if this turn made it. That spares loading it twice. */
  private Flows.@Nullable Paused<?> knownPause;

  /** The result of the step that has just run, to be kept if the flow cannot go on from it. */
  private @Nullable String stepResult;

  private Turn(FlowStore store, Worker worker, FlowRow row) {
    this.store = store;
    this.transitions = store.transitions;
    this.flows = transitions.flows();
    this.worker = worker;
    this.row = row;
  }

  /** Gives true if the wake-up is spent, and false if the flow may still depend on it. */
  static boolean take(FlowStore store, Worker worker, String wakeUp) {
    FlowRow found = store.table.find(WakeUp.flowIdOf(wakeUp)).orElse(null);
    if (found == null) {
      return true;
    }
    Turn turn = new Turn(store, worker, found);
    while (turn.row.isWokenBy(wakeUp)) {
      if (!turn.commit(turn.work())) {
        return false;
      }
    }
    return true;
  }

  /**
   * A change to the row. It is a function, since the flow may be cancelled while its step runs.
   *
   * @param cause why the flow fails, is parked or is retried, for the log
   */
  private record Change(UnaryOperator<FlowRow> next, @Nullable Throwable cause) {
    Change(UnaryOperator<FlowRow> next) {
      this(next, null);
    }
  }

  private boolean commit(Change change) {
    while (true) {
      FlowRow next = change.next().apply(row);
      if (next.state == State.RUNNING && isOver()) {
        boolean isNewPause = next.pauseNumber != row.pauseNumber;
        next = next.running(isNewPause ? Progress.NEW : next.progress).queued(transitions.now());
      }
      if (store.replace(row, next, change.cause())) {
        row = next;
        return true;
      }
      FlowRow current = store.table.find(row.id).orElse(null);
      if (current == null || !current.needsTheSameAs(row)) {
        return false;
      }
      row = current;
    }
  }

  private boolean isOver() {
    return worker.isClosing()
        || (System.nanoTime() - began > SHARE_NANOS
            && (worker.hasNoIdleThread() || worker.hasMissedHeartbeat()));
  }

  /** An Error tells of the JVM or of the deployment, so the flow is kept for when that is fixed. */
  private Change work() {
    stepResult = null;
    try {
      return workOn(knownPause != null ? knownPause : flows.inspect(storedPause()));
    } catch (RuntimeException | Error cause) {
      return worker.isClosing()
          ? leaveToTheNextTurn()
          : new Change(it -> transitions.parked(withStepResult(it), cause), cause);
    } finally {
      clearInterrupt();
    }
  }

  private Change workOn(Flows.Paused<?> pause) {
    PauseRule rule = transitions.ruleFor(pause.effect());
    if (row.answer != null) {
      return resume(pause, flows.loadValue(row.answer));
    }
    if (row.isCancelRequested() && row.progress != Progress.BEGUN) {
      return flows.isInFinally(storedPause())
          ? new Change(it -> it.with(Cancellation.DEFERRED))
          : cancel();
    }
    if (rule.kind() == Kind.STEP) {
      return row.progress == Progress.BEGUN && row.state == State.RUNNING
          ? act(pause, rule)
          : new Change(Turn::begun);
    }
    if (row.isDue(transitions.now())) {
      return rule.kind() == Kind.QUESTION ? raise(timeout(pause)) : resume(pause, null);
    }
    return rule.action() != null && row.progress != Progress.ASKED
        ? act(pause, rule)
        : new Change(it -> transitions.idle(it, rule));
  }

  /** Runs a step, or sends a question. */
  private Change act(Flows.Paused<?> pause, PauseRule rule) {
    Object value;
    try {
      value = Objects.requireNonNull(rule.action()).run(row.key(), pause.argument());
    } catch (Exception failure) {
      clearInterrupt();
      if (worker.isClosing()) {
        return leaveToTheNextTurn();
      }
      return row.failures + 1 < rule.attempts()
          ? new Change(it -> transitions.retrying(it, rule, failure), failure)
          : raise(failure);
    }
    clearInterrupt();
    if (rule.kind() == Kind.QUESTION) {
      return new Change(it -> transitions.asked(it, rule));
    }
    stepResult = storedIfPossible(value);
    return resume(pause, value);
  }

  /** The result is stored before the flow sees it, because the flow may change it. */
  private @Nullable String storedIfPossible(@Nullable Object value) {
    try {
      return flows.storeValue(value);
    } catch (StoredFlowException notStorable) {
      // The flow may drop such a result before its next pause. If it is parked, the step runs
      // again.
      return null;
    }
  }

  /** The answer comes from the step or the question that was declared for this very effect. */
  @SuppressWarnings("unchecked")
  private Change resume(Flows.Paused<?> pause, @Nullable Object answer) {
    var effect = (Effect<?, @Nullable Object>) pause.effect();
    return runFlow(() -> flows.resume(storedPause(), effect, answer), it -> it);
  }

  private Change raise(Exception failure) {
    return runFlow(() -> flows.fail(storedPause(), failure), it -> it);
  }

  private Change cancel() {
    var cancellation = new CancellationException("The flow '" + row.id + "' was cancelled.");
    return runFlow(
        () -> flows.fail(storedPause(), cancellation), it -> it.with(Cancellation.RAISED));
  }

  private Change runFlow(Supplier<Flows.Outcome<?>> code, UnaryOperator<FlowRow> first) {
    Flows.Outcome<?> outcome;
    try {
      outcome = code.get();
    } catch (StoredFlowException notTheFlowsFailure) {
      throw notTheFlowsFailure;
    } catch (UnhandledEffect notTheFlowsFailure) {
      throw Transitions.undeclared(notTheFlowsFailure);
    } catch (RuntimeException failure) {
      return worker.isClosing()
          ? leaveToTheNextTurn()
          : new Change(it -> transitions.afterFailure(first.apply(it), failure), failure);
    }
    UnaryOperator<FlowRow> after = transitions.after(outcome);
    if (!(outcome instanceof Flows.Paused<?> pause)) {
      return new Change(it -> after.apply(first.apply(it)));
    }
    knownPause = pause;
    // One commit both stores the pause and records that its step begins.
    boolean isStep = transitions.ruleFor(pause.effect()).kind() == Kind.STEP;
    return new Change(
        it -> {
          FlowRow next = after.apply(first.apply(it));
          return isStep ? begun(next) : next;
        });
  }

  private static FlowRow begun(FlowRow row) {
    return row.running(row.isCancelRequested() ? row.progress : Progress.BEGUN);
  }

  /**
   * Closing the runner interrupts its workers, so a failure at that time is not held against the
   * flow.
   */
  private Change leaveToTheNextTurn() {
    return new Change(it -> withStepResult(it).queued(transitions.now()));
  }

  private FlowRow withStepResult(FlowRow current) {
    return stepResult == null ? current : current.withAnswer(stepResult);
  }

  private TimeoutException timeout(Flows.Paused<?> pause) {
    return new TimeoutException(
        "The question '%s' had no answer by %s.".formatted(pause.effect().name(), row.dueAt));
  }

  private String storedPause() {
    return Objects.requireNonNull(row.pause, "The row has no pause.");
  }

  /**
   * An interrupt that is left over from a step would cancel the flow's code, or fail the commit.
   */
  private static void clearInterrupt() {
    Thread.interrupted();
  }
}
