package dev.segno.internal.threadstate;

import dev.segno.core.Context;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Snapshot;
import dev.segno.core.ThreadContext;
import dev.segno.internal.support.Logging;
import org.jspecify.annotations.Nullable;

/**
 * The thread state of one task: its bridged bindings, over its own MDC. Between {@link #enter} and
 * {@link #leave} the thread shows them. Such visits nest, and only the innermost one's bindings are
 * on the thread, so a fiber that a direct executor runs inside another sees nothing of its host.
 */
public final class TaskThreadState {
  /** Stands for one that has nothing to remember, and is made afresh for the next turn. */
  public static final TaskThreadState BLANK = new TaskThreadState(Snapshot.EMPTY, false);

  private static final ThreadLocal<@Nullable BridgedBindings> SHOWN = new ThreadLocal<>();

  private final Context context;
  private final @Nullable TaskMdc mdc;

  /** Null until a bridge is bound, here or in a context that this one has run on top of. */
  private @Nullable BridgedBindings bindings;

  private @Nullable BridgedBindings covered;
  private boolean entered;

  /** Code that {@code runsInCaller} sees the MDC entries of the thread; a fiber does not. */
  public TaskThreadState(Context context, boolean runsInCaller) {
    this.context = context;
    this.mdc = Logging.HAS_PROVIDER ? new TaskMdc(runsInCaller) : null;
  }

  /** Plain Java code that runs on this thread with exactly the bindings of a snapshot. */
  public static final class Visit {
    private final Context context = ThreadContext.current().context();
    private final @Nullable KeyMap watchedBefore = context.watched();
    private final @Nullable MarkFrame marksBefore;
    private final @Nullable TaskThreadState state;

    public Visit(Snapshot snapshot) {
      marksBefore = context.bind(CarriedValue.copyAll(snapshot));
      if (snapshot.watched() != null) {
        context.setWatched(snapshot.watched());
      }
      state = context.watched() == null ? null : new TaskThreadState(context, true);
      if (state != null) {
        state.enter(true);
      }
    }

    public void end() {
      context.unbind(marksBefore);
      if (state != null) {
        context.setWatched(watchedBefore);
        state.leave();
      }
    }
  }

  /**
   * Shows a task's state on the thread as the task starts a turn there, on top of {@code outer}.
   *
   * @param kept what {@link #endTurn} gave last time, or null
   */
  public static TaskThreadState beginTurn(
      @Nullable TaskThreadState kept, Machine machine, Context outer, boolean runsInCaller) {
    TaskThreadState state =
        kept == null || kept == BLANK ? new TaskThreadState(machine, runsInCaller) : kept;
    if (machine.caller() == outer) {
      Bridge.watch(machine, outer.watched());
    }
    state.enter(outer.watched() != null);
    return state;
  }

  /**
   * Gives the thread its own state back. A million tasks may wait, so most keep only {@link
   * #BLANK}.
   */
  public TaskThreadState endTurn(boolean resumesSoon) {
    leave();
    return resumesSoon || !isBlank() ? this : BLANK;
  }

  /** {@code overBridges} says whether the thread may be showing another context's bindings. */
  public void enter(boolean overBridges) {
    entered = true;
    if (bindings == null && (overBridges || context.watched() != null)) {
      bindings = new BridgedBindings(context);
    }
    if (bindings != null) {
      cover();
    }
    if (mdc != null) {
      mdc.enter();
    }
    if (bindings != null) {
      bindings.show();
      bindings.update();
    }
  }

  /** Follows a change of the context's bindings. Off a thread, the next entry does that. */
  public void update() {
    if (!entered) {
      return;
    }
    if (bindings == null) {
      bindings = new BridgedBindings(context);
      cover();
    }
    bindings.update();
  }

  private void leave() {
    entered = false;
    if (bindings != null) {
      bindings.hide();
    }
    if (mdc != null) {
      mdc.leave();
    }
    if (bindings != null) {
      uncover();
    }
  }

  /** Off its thread: whether the task has made no direct write that has to be kept. */
  private boolean isBlank() {
    return (mdc == null || mdc.isBlank()) && (bindings == null || bindings.areAsBound());
  }

  private void cover() {
    covered = SHOWN.get();
    if (covered != null) {
      covered.hide();
    }
    SHOWN.set(bindings);
  }

  private void uncover() {
    SHOWN.set(covered);
    if (covered != null) {
      covered.show();
      covered = null;
    }
  }

  /** Bridged bindings that are off the thread for the time of one call. */
  public static final class Hidden {
    private final BridgedBindings bindings;

    private Hidden(BridgedBindings bindings) {
      this.bindings = bindings;
      bindings.hide();
      SHOWN.set(null);
    }

    public void show() {
      SHOWN.set(bindings);
      bindings.show();
    }
  }

  /** Takes off the thread what the {@code current} context has bound, if it has bound anything. */
  public static @Nullable Hidden hideBindings(Context current) {
    BridgedBindings shown = current.watched() == null ? null : SHOWN.get();
    return shown == null ? null : new Hidden(shown);
  }
}
