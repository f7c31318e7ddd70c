package dev.segno.durable.jdbc;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.durable.Flows;
import dev.segno.durable.StoredFlowException;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Where one flow stood when its row was read. A status does not change.
 *
 * <pre>{@code
 * static String describe(FlowRunner runner, String id) {
 *   FlowStatus status = runner.status(id).orElseThrow();
 *   return switch (status.state()) {
 *     case WAITING -> "answer " + status.key() + " about " + status.argument();
 *     case DONE -> "ended with " + status.result();
 *     default -> status.toString();
 *   };
 * }
 * }</pre>
 */
@CheckReturnValue
public final class FlowStatus {
  /** What a flow is doing, or how it ended. */
  public enum State {
    /** A worker is running the flow, or the next free one will. */
    RUNNING,
    /** The flow has paused at a question, and waits for {@link FlowRunner#answer}. */
    WAITING,
    /** The flow sleeps until {@link FlowStatus#wakesAt}. */
    SLEEPING,
    /** A step, or the sending of a question, has failed and will be tried again. */
    RETRYING,
    /**
     * The flow cannot be loaded or stored by the current code, or met an {@link Error}. Its last
     * pause and that pause's answer are kept, and it goes on once the cause is fixed.
     */
    PARKED,
    /** The flow has returned {@link FlowStatus#result}. */
    DONE,
    /** The flow has thrown an exception that it did not catch. */
    FAILED,
    /** The flow was cancelled, and its {@code finally} blocks have run. */
    CANCELLED;

    /**
     * Tells whether a flow in this state will never run again.
     *
     * @return true for {@link #DONE}, {@link #FAILED} and {@link #CANCELLED}
     */
    public boolean hasEnded() {
      return this == DONE || this == FAILED || this == CANCELLED;
    }
  }

  private final FlowRow row;
  private final Flows flows;

  FlowStatus(FlowRow row, Flows flows) {
    this.row = row;
    this.flows = flows;
  }

  /**
   * Names the flow.
   *
   * @return the id that was given to {@link FlowRunner#start}
   */
  public String id() {
    return row.id;
  }

  /**
   * Tells what the flow is doing, or how it ended.
   *
   * @return the state
   */
  public State state() {
    return row.state;
  }

  /**
   * Names the flow's latest pause, for {@link FlowRunner#answer}.
   *
   * @return the flow's id, a colon, and the number of pauses so far, such as {@code claim-17:3}
   */
  public String key() {
    return row.key();
  }

  /**
   * Tells which step, question or sleep the flow has paused at.
   *
   * @return the name of the effect, or nothing if the flow has ended
   */
  public Optional<String> effect() {
    return Optional.ofNullable(row.effect);
  }

  /**
   * Loads what the flow passed to the effect at which it has paused.
   *
   * @return a new copy of the argument
   * @throws IllegalStateException if the flow has ended
   * @throws StoredFlowException if the current code cannot load the pause
   */
  public @Nullable Object argument() {
    if (row.pause == null) {
      throw new IllegalStateException(this + " has ended, so it has no argument. Check state().");
    }
    return flows.inspect(row.pause).argument();
  }

  /**
   * Loads what the flow returned.
   *
   * @return a new copy of the result
   * @throws IllegalStateException unless the state is {@link State#DONE}
   * @throws StoredFlowException if the current code cannot load the result
   */
  public @Nullable Object result() {
    if (row.result == null) {
      throw new IllegalStateException(this + " has no result. Check that state() is DONE.");
    }
    return flows.loadValue(row.result);
  }

  /**
   * Tells why the flow has failed, is parked or is retrying.
   *
   * @return the exception and its causes on one line, or nothing in any other state
   */
  public Optional<String> reason() {
    return Optional.ofNullable(row.reason);
  }

  /**
   * Tells when a flow that is not running will next go on by itself.
   *
   * @return the end of its sleep, the time limit of its question or the time of its next attempt;
   *     nothing if it runs, has ended, or waits with no time limit
   */
  public Optional<Instant> wakesAt() {
    return row.state == State.RUNNING
        ? Optional.empty()
        : Optional.ofNullable(row.wakeUp).map(WakeUp::at);
  }

  /**
   * Tells when the flow last changed, for example to delete those that ended long ago.
   *
   * @return the time of the latest write to its row
   */
  public Instant changedAt() {
    return row.changedAt;
  }

  @Override
  public String toString() {
    return "flow '%s' (%s%s%s)"
        .formatted(
            row.id,
            row.state,
            row.effect == null ? "" : " at " + row.effect,
            row.reason == null ? "" : ": " + row.reason);
  }
}
