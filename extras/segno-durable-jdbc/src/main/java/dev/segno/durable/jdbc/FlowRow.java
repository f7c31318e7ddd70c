package dev.segno.durable.jdbc;

import dev.segno.durable.jdbc.FlowStatus.State;
import java.time.Instant;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * One row of {@code segno_flows}, whose columns docs/flow-runner.md describes. A row does not
 * change once it is filled in: each method returns a copy, with a revision of its own.
 */
final class FlowRow {
  /** How far a worker has got with the step or question of the current pause. */
  enum Progress {
    NEW,
    /** The step may have had its effect, so a cancellation has to wait for its result. */
    BEGUN,
    /** The question has been sent. */
    ASKED
  }

  enum Cancellation {
    NONE,
    REQUESTED,
    /** It is requested, but the current pause is part of a cleanup, which must not be cut. */
    DEFERRED,
    RAISED
  }

  final String id;

  /** A counter could repeat once a flow is deleted and its id reused, so this number is random. */
  long revision = ThreadLocalRandom.current().nextLong();

  /** {@link FlowStore} fills this in last, as it writes the row. */
  Instant changedAt = Instant.EPOCH;

  State state = State.RUNNING;
  long pauseNumber;
  @Nullable String effect;
  @Nullable String pause;
  Progress progress = Progress.NEW;
  int failures;
  @Nullable Instant dueAt;
  @Nullable String answer;
  Cancellation cancellation = Cancellation.NONE;
  @Nullable WakeUp wakeUp;
  @Nullable String result;
  @Nullable String reason;

  FlowRow(String id) {
    this.id = id;
  }

  String key() {
    return new PauseKey(id, pauseNumber).toString();
  }

  boolean isCancelRequested() {
    return cancellation == Cancellation.REQUESTED;
  }

  boolean isDue(Instant now) {
    return dueAt != null && !now.isBefore(dueAt);
  }

  boolean isWokenBy(String wakeUpName) {
    return wakeUp != null && wakeUp.name().equals(wakeUpName);
  }

  /** Whether the work that was done for {@code earlier} is still what this row needs. */
  boolean needsTheSameAs(FlowRow earlier) {
    return pauseNumber == earlier.pauseNumber
        && Objects.equals(answer, earlier.answer)
        && earlier.wakeUp != null
        && isWokenBy(earlier.wakeUp.name());
  }

  /** The flow at its next pause, with the wake-up that it has now. */
  FlowRow pausedAt(String effectName, String stored, @Nullable Instant due) {
    FlowRow next = withoutPause();
    next.pauseNumber++;
    if (cancellation == Cancellation.DEFERRED) {
      next.cancellation = Cancellation.REQUESTED;
    }
    next.effect = effectName;
    next.pause = stored;
    next.dueAt = due;
    next.wakeUp = wakeUp;
    return next;
  }

  FlowRow ended(State end, @Nullable String storedResult, @Nullable String why) {
    FlowRow next = withoutPause();
    next.state = end;
    next.result = storedResult;
    next.reason = why;
    return next;
  }

  /** The flow is left alone until {@code until}, or until it is answered if that is null. */
  FlowRow resting(State rest, @Nullable Instant until, @Nullable String why) {
    FlowRow next = copy();
    next.state = rest;
    next.wakeUp = until == null ? null : WakeUp.of(id, until);
    next.reason = why;
    return next;
  }

  /** The flow gets a new turn, behind those that are due already. */
  FlowRow queued(Instant now) {
    return resting(State.RUNNING, now, null);
  }

  /** The flow has a turn coming. One that is running keeps its own, or its step would run twice. */
  FlowRow woken(Instant now) {
    return state == State.RUNNING && wakeUp != null ? copy() : queued(now);
  }

  /** The flow goes on in the turn that it has. */
  FlowRow running(Progress reached) {
    FlowRow next = copy();
    next.state = State.RUNNING;
    next.progress = reached;
    next.reason = null;
    return next;
  }

  FlowRow failedAttempt() {
    FlowRow next = running(Progress.NEW);
    next.failures++;
    return next;
  }

  FlowRow withAnswer(@Nullable String storedAnswer) {
    FlowRow next = copy();
    next.answer = storedAnswer;
    return next;
  }

  FlowRow with(Cancellation stage) {
    FlowRow next = copy();
    next.cancellation = stage;
    return next;
  }

  private FlowRow withoutPause() {
    FlowRow next = new FlowRow(id);
    next.pauseNumber = pauseNumber;
    next.cancellation = cancellation;
    return next;
  }

  private FlowRow copy() {
    FlowRow next = withoutPause();
    next.state = state;
    next.effect = effect;
    next.pause = pause;
    next.progress = progress;
    next.failures = failures;
    next.dueAt = dueAt;
    next.answer = answer;
    next.wakeUp = wakeUp;
    next.result = result;
    next.reason = reason;
    return next;
  }
}
