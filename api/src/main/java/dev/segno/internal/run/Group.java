package dev.segno.internal.run;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Reducible;
import dev.segno.core.Segment;
import dev.segno.core.Sequence;
import dev.segno.core.Snapshot;
import dev.segno.internal.LastWords;
import dev.segno.internal.control.FinalExit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.jspecify.annotations.Nullable;

/** The fibers of one {@code all} or {@code race}, which end before their parent goes on. */
public final class Group extends Delimiter {
  final Task parent;
  private final boolean race;
  private final List<FiberTask> children = new ArrayList<>();

  // Guarded by this object.
  private int running;
  private @Nullable FiberTask decisive;
  private @Nullable Waiter waiter;
  private boolean waitsForAll;

  private Group(Task parent, boolean race) {
    super(SCOPE | CLEANUP);
    this.parent = parent;
    this.race = race;
  }

  /** Runs {@code bodies}, of which there is at least one. */
  public static <T extends @Nullable Object> Expr<T> of(List<Node> bodies, boolean race) {
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        return new Group(task, race).start(bodies);
      }
    };
  }

  private @Nullable Object start(List<Node> bodies) {
    Snapshot bindings = parent.snapshot();
    parent.enter(this);
    Segment start = Root.startInside(parent.segment());
    for (Node body : bodies) {
      children.add(new FiberTask(parent, start, body, bindings, this));
    }
    synchronized (this) {
      running = children.size();
    }
    children.forEach(FiberTask::start);
    return await(false);
  }

  void childEnded(FiberTask child) {
    Waiter woken = null;
    synchronized (this) {
      running--;
      if (decisive == null && (race || child.failure() != null)) {
        decisive = child;
      }
      if (isReady()) {
        woken = waiter;
        waiter = null;
      }
    }
    if (woken != null) {
      woken.wake(null);
    }
  }

  private boolean isReady() {
    return running == 0 || (decisive != null && !waitsForAll);
  }

  private synchronized @Nullable Object await(boolean all) {
    waitsForAll = all;
    if (isReady()) {
      return null;
    }
    waiter =
        new Waiter(parent) {
          @Override
          public String describe() {
            return "the fibers of " + (race ? "Fiber.race" : "Fiber.all");
          }

          @Override
          protected void withdraw() {} // The wait for the cancelled children replaces this one.
        };
    return parent.await(waiter);
  }

  private Node cancelChildren() {
    return new Primitive() {
      @Override
      public @Nullable Object execute(Machine machine) {
        for (FiberTask child : children) {
          if (!child.isDone()) {
            child.requestCancel();
          }
        }
        return await(true);
      }
    };
  }

  @Override
  public Node onReturn(Machine machine, @Nullable Object value) {
    machine.enter(
        new Delimiter(SHIELD) {
          @Override
          public @Nullable Object onReturn(Machine running, @Nullable Object ignored) {
            parent.shieldLeft();
            return outcome();
          }
        });
    return cancelChildren();
  }

  /** The parent is being cancelled: what the children failed with goes into its report. */
  @Override
  public Node onExit(Exit exit) {
    return new Sequence(
        cancelChildren(),
        new Reducible() {
          @Override
          public @Nullable Object reduce(Machine machine) {
            failuresBesides(null).forEach(((FinalExit) exit)::cleanupFailed);
            return null;
          }
        });
  }

  private @Nullable Object outcome() {
    FiberTask first;
    synchronized (this) {
      first = decisive;
    }
    if (first == null) {
      return children.stream().map(Task::value).toList();
    }
    for (Throwable other : failuresBesides(first)) {
      if (first.failure() != null) {
        Exit.suppress(first.failure(), other);
      } else {
        LastWords.warn("A fiber that lost a race failed.", other);
      }
    }
    return first.outcomeFor(parent);
  }

  private List<Throwable> failuresBesides(@Nullable FiberTask first) {
    List<Throwable> failures = new ArrayList<>(0);
    for (FiberTask child : children) {
      Throwable failure = child.failure();
      if (child != first && failure instanceof CancellationException) {
        failures.addAll(Cancellation.cleanupFailuresOf(failure));
      } else if (child != first && failure != null) {
        failures.add(failure);
      }
    }
    return failures;
  }
}
