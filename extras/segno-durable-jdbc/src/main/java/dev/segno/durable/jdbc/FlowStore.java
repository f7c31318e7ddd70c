package dev.segno.durable.jdbc;

import dev.segno.durable.jdbc.FlowStatus.State;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Commits each change to a flow, and then tells the log, the listener and the local workers. */
final class FlowStore {

  final FlowTable table;
  final Transitions transitions;
  private final Consumer<? super FlowStatus> listener;
  private volatile Runnable onDue = () -> {};

  FlowStore(FlowTable table, Transitions transitions, Consumer<? super FlowStatus> listener) {
    this.table = table;
    this.transitions = transitions;
    this.listener = listener;
  }

  /** Sets what to call when this process has committed a wake-up that is due at once. */
  void onDue(Runnable action) {
    onDue = action;
  }

  FlowStatus statusOf(FlowRow row) {
    return new FlowStatus(row, transitions.flows());
  }

  boolean insert(FlowRow row, @Nullable Throwable cause) {
    row.changedAt = transitions.now();
    boolean isInserted = table.insert(row);
    if (isInserted) {
      announce(new FlowRow(row.id), row, cause);
    }
    return isInserted;
  }

  boolean replace(FlowRow before, FlowRow after, @Nullable Throwable cause) {
    after.changedAt = transitions.now();
    boolean isReplaced = table.replace(before, after);
    if (isReplaced) {
      announce(before, after, cause);
    }
    return isReplaced;
  }

  private void announce(FlowRow before, FlowRow after, @Nullable Throwable cause) {
    if (after.state == State.RUNNING) {
      if (FlowTable.hasNewWakeUp(before, after)) {
        onDue.run();
      }
      return;
    }
    boolean isStillParked =
        before.state == State.PARKED
            && after.state == State.PARKED
            && Objects.equals(before.reason, after.reason);
    if (isStillParked) {
      return;
    }
    if (after.reason != null) {
      RunnerLog.warn(
          "The flow '%s' is %s: %s".formatted(after.id, after.state, after.reason), cause);
    }
    try {
      listener.accept(statusOf(after));
    } catch (RuntimeException failure) {
      RunnerLog.warn("The runner's listener failed for the flow '" + after.id + "'.", failure);
    }
  }
}
