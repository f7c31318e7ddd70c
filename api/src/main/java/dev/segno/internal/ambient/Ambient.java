package dev.segno.internal.ambient;

import dev.segno.core.Carrier;
import dev.segno.core.Context;
import dev.segno.core.KeyMap;
import dev.segno.core.MarkFrame;
import dev.segno.core.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The thread state of one task: its bridged bindings, over its own MDC. Between {@link #enter} and
 * {@link #leave} the thread shows them. Such visits nest, and only the innermost one's bindings are
 * on the thread, so a fiber that a direct executor runs inside another sees nothing of its host.
 */
public final class Ambient {
  /** Stands for one that has nothing to remember, and is made afresh for the next turn. */
  public static final Ambient BLANK = new Ambient(Snapshot.EMPTY, false);

  private static final ThreadLocal<@Nullable Crossings> SHOWN = new ThreadLocal<>();

  private final Context context;
  private final @Nullable OwnMdc mdc;

  /** Null until a bridge is bound, here or in a context that this one has run on top of. */
  private @Nullable Crossings crossings;

  private @Nullable Crossings covered;
  private boolean entered;

  /** Code that {@code runsInCaller} sees the MDC entries of the thread; a fiber does not. */
  public Ambient(Context context, boolean runsInCaller) {
    this.context = context;
    this.mdc = Logging.HAS_PROVIDER ? new OwnMdc(runsInCaller) : null;
  }

  /** Plain Java code that runs on this thread with exactly the bindings of a snapshot. */
  public static final class Visit {
    private final Context context = Carrier.current().context();
    private final @Nullable KeyMap watchedBefore = context.watched();
    private final @Nullable MarkFrame marksBefore;
    private final @Nullable Ambient ambient;

    public Visit(Snapshot snapshot) {
      marksBefore = context.bind(snapshot);
      if (snapshot.watched() != null) {
        context.setWatched(snapshot.watched());
      }
      ambient = context.watched() == null ? null : new Ambient(context, true);
      if (ambient != null) {
        ambient.enter(true);
      }
    }

    public void end() {
      context.unbind(marksBefore);
      if (ambient != null) {
        context.setWatched(watchedBefore);
        ambient.leave();
      }
    }
  }

  /** {@code overBridges} says whether the thread may be showing another context's bindings. */
  public void enter(boolean overBridges) {
    entered = true;
    if (crossings == null && (overBridges || context.watched() != null)) {
      crossings = new Crossings(context);
    }
    if (crossings != null) {
      cover();
    }
    if (mdc != null) {
      mdc.enter();
    }
    if (crossings != null) {
      crossings.swap();
      crossings.update();
    }
  }

  /** Follows a change of the context's bindings. Off a thread, the next entry does that. */
  public void update() {
    if (!entered) {
      return;
    }
    if (crossings == null) {
      crossings = new Crossings(context);
      cover();
    }
    crossings.update();
  }

  public void leave() {
    entered = false;
    if (crossings != null) {
      crossings.swap();
    }
    if (mdc != null) {
      mdc.leave();
    }
    if (crossings != null) {
      uncover();
    }
  }

  /** Off its thread: whether the task has made no direct write that has to be kept. */
  public boolean isBlank() {
    return (mdc == null || mdc.isBlank()) && (crossings == null || crossings.areAsBound());
  }

  private void cover() {
    covered = SHOWN.get();
    if (covered != null) {
      covered.swap();
    }
    SHOWN.set(crossings);
  }

  private void uncover() {
    SHOWN.set(covered);
    if (covered != null) {
      covered.swap();
      covered = null;
    }
  }
}
