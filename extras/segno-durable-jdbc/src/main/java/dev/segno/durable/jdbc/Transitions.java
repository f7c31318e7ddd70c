package dev.segno.durable.jdbc;

import dev.segno.UncheckedException;
import dev.segno.durable.Flows;
import dev.segno.durable.jdbc.FlowRow.Cancellation;
import dev.segno.durable.jdbc.FlowRow.Progress;
import dev.segno.durable.jdbc.FlowStatus.State;
import dev.segno.effect.Effect;
import dev.segno.effect.UnhandledEffect;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Decides which row follows another, and touches no database.
 *
 * <pre>
 *             +--> WAITING  --- answer, time limit ---+
 *             +--> SLEEPING --- its time -------------+
 * RUNNING ----+--> RETRYING --- its delay ------------+--> RUNNING
 *             +--> PARKED   --- retry, its delay -----+
 *             +--> DONE, FAILED, CANCELLED
 * </pre>
 *
 * <p>Every row has a wake-up, unless its flow has ended or waits for an answer with no time limit.
 */
record Transitions(
    Flows flows, Map<Effect<?, ?>, PauseRule> rules, Clock clock, Duration parkedDelay) {

  /** The databases keep no more than microseconds, and would round up. */
  Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MICROS);
  }

  PauseRule ruleFor(Effect<?, ?> effect) {
    PauseRule rule = rules.get(effect);
    if (rule == null) {
      throw undeclared("The flow pauses at " + effect + ".", null);
    }
    return rule;
  }

  private static IllegalArgumentException undeclared(String what, @Nullable UnhandledEffect cause) {
    return new IllegalArgumentException(
        what + " Pass the effect to step() or question() of FlowRunner.Builder.", cause);
  }

  static IllegalArgumentException undeclared(UnhandledEffect cause) {
    return undeclared("The flow performs an effect that has no handler.", cause);
  }

  /** What becomes of a flow that has paused again or returned. Applying the result cannot fail. */
  UnaryOperator<FlowRow> after(Flows.Outcome<?> outcome) {
    if (!(outcome instanceof Flows.Paused<?> pause)) {
      String result = flows.storeValue(((Flows.Done<?>) outcome).value());
      return row -> row.ended(State.DONE, result, null);
    }
    PauseRule rule = ruleFor(pause.effect());
    Instant due = rule.dueAt(pause.argument(), now());
    return row -> {
      FlowRow next = row.pausedAt(pause.effect().name(), pause.stored(), due);
      return rule.action() == null ? idle(next, rule) : next;
    };
  }

  /** The row of a flow whose code has thrown {@code thrown}. */
  FlowRow afterFailure(FlowRow row, RuntimeException thrown) {
    Throwable failure = thrown instanceof UncheckedException ? thrown.getCause() : thrown;
    if (row.cancellation != Cancellation.RAISED || !(failure instanceof CancellationException)) {
      return row.ended(State.FAILED, null, Texts.reasonOf(failure));
    }
    return row.ended(State.CANCELLED, null, null);
  }

  /** The row of a flow that has nothing to run until its answer or its time comes. */
  FlowRow idle(FlowRow row, PauseRule rule) {
    if (row.isCancelRequested() || row.isDue(now())) {
      return row.running(row.progress);
    }
    State rest = rule.kind() == PauseRule.Kind.QUESTION ? State.WAITING : State.SLEEPING;
    return row.resting(rest, row.dueAt, null);
  }

  FlowRow asked(FlowRow row, PauseRule rule) {
    return idle(row.running(Progress.ASKED), rule);
  }

  /** The row of a flow whose step, or the sending of whose question, is to be tried again. */
  FlowRow retrying(FlowRow row, PauseRule rule, Exception failure) {
    FlowRow next = row.failedAttempt();
    if (next.isCancelRequested()) {
      return next;
    }
    Instant again = now().plus(rule.delayAfter(next.failures));
    return next.resting(
        State.RETRYING, next.isDue(again) ? next.dueAt : again, Texts.reasonOf(failure));
  }

  FlowRow parked(FlowRow row, Throwable cause) {
    return row.resting(State.PARKED, now().plus(parkedDelay), Texts.reasonOf(cause));
  }
}
