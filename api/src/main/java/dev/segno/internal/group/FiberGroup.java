package dev.segno.internal.group;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Sequence;
import dev.segno.core.Snapshot;
import dev.segno.core.Step;
import dev.segno.internal.control.FinalExit;
import dev.segno.internal.control.Shield;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.support.Warnings;
import dev.segno.internal.task.CancelExit;
import dev.segno.internal.task.Cancellations;
import dev.segno.internal.task.Deadlocks;
import dev.segno.internal.task.FiberTask;
import dev.segno.internal.task.Root;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The fibers of one {@code all}, {@code race} or the like, which end before their parent goes on.
 */
public final class FiberGroup extends Delimiter implements FiberTask.Group {
  /** What a group is for, which says whose end decides its outcome. */
  public enum Purpose {
    ALL("Fiber.all"),
    TRAVERSE("Fiber.traverse"),
    RACE("Fiber.race"),
    FIRST_SUCCESS("Fiber.firstSuccess");

    private final String operation;

    Purpose(String operation) {
      this.operation = operation;
    }

    private boolean isDecidedBy(Task ended) {
      return this == RACE || (ended.failure() == null) == (this == FIRST_SUCCESS);
    }
  }

  private final Task parent;
  private final Purpose purpose;
  private final List<FiberTask> children = new ArrayList<>();

  // Guarded by this object.
  private int running;
  private @Nullable FiberTask decisive;
  private @Nullable FiberTask firstEnded;
  private @Nullable Waiter waiter;
  private boolean waitsForAll;

  /** Whether a cancellation of the parent has ended its wait. */
  private volatile boolean interrupted;

  /** The child at which the last search for a deadlock stopped, and the next one starts. */
  private int witness;

  /** Whether a join or a mutex can lead here, so that the end of a child may close a cycle. */
  private volatile boolean contested;

  private FiberGroup(Task parent, Purpose purpose) {
    super(EXTENT | CLEANUP);
    this.parent = parent;
    this.purpose = purpose;
  }

  /** Runs {@code bodies}, of which there is at least one. */
  public static <T extends @Nullable Object> Expr<T> of(List<Node> bodies, Purpose purpose) {
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        return new FiberGroup(task, purpose).start(bodies);
      }
    };
  }

  private @Nullable Object start(List<Node> bodies) {
    Snapshot bindings = parent.machine.snapshot();
    parent.machine.enter(this);
    Segment start = Root.startInside(parent.machine.segment());
    // The start of a child is a step, so a child that is cancelled first never starts.
    for (Node body : bodies) {
      children.add(new FiberTask(parent, start, new Step(machine -> body), bindings, this));
    }
    synchronized (this) {
      running = children.size();
    }
    children.forEach(FiberTask::start);
    return await(false);
  }

  @Override
  public Task parent() {
    return parent;
  }

  @Override
  public void childEnded(FiberTask child) {
    Waiter woken = null;
    boolean decides;
    synchronized (this) {
      running--;
      child.counted = true;
      decides = decisive == null && purpose.isDecidedBy(child);
      // A race that was cancelled still has a winner if a child was already returning its value.
      if (decides
          || (purpose == Purpose.RACE
              && interrupted
              && decisive.failure() != null
              && child.failure() == null)) {
        decisive = child;
      }
      firstEnded = firstEnded == null ? child : firstEnded;
      if (purpose == Purpose.FIRST_SUCCESS && running == 0 && decisive == null) {
        decisive = firstEnded; // All have failed.
      }
      if (isReady()) {
        woken = waiter;
        waiter = null;
      }
    }
    if (decides) {
      cancelChildren();
    }
    if (woken != null) {
      woken.wake(null);
    } else if (contested) {
      Deadlocks.search(parent);
    }
  }

  @Override
  public boolean liesInside(Segment target) {
    return true;
  }

  @Override
  public boolean isContested() {
    return contested;
  }

  private boolean isReady() {
    return running == 0 || (decisive != null && !waitsForAll);
  }

  private @Nullable Object await(boolean all) {
    Object result;
    synchronized (this) {
      waitsForAll = all;
      if (isReady()) {
        return null;
      }
      waiter = new Parent();
      result = parent.await(waiter);
    }
    if (parent.isAwaited()) {
      Deadlocks.search(parent);
    }
    return result;
  }

  private void cancelChildren() {
    for (FiberTask child : children) {
      if (!child.isDone()) {
        child.requestCancel();
      }
    }
  }

  /** Cancels the children at once, so that nothing can skip it, and gives the wait for them. */
  private Node endChildren() {
    cancelChildren();
    return PrimitiveExpr.of(machine -> await(true));
  }

  private final class Parent extends Waiter implements Deadlocks.Dependency {
    Parent() {
      super(parent);
    }

    @Override
    public Iterator<Task> blockers() {
      contested = true;
      synchronized (FiberGroup.this) {
        int start = witness;
        return IntStream.range(start, isReady() ? start : start + children.size())
            .mapToObj(this::unlessCounted)
            .filter(Objects::nonNull)
            .iterator();
      }
    }

    private @Nullable Task unlessCounted(int position) {
      synchronized (FiberGroup.this) {
        witness = position % children.size();
        FiberTask child = children.get(witness);
        // A child that has decided the outcome has not freed the parent until that is woken.
        return child.counted && !isReady() ? null : child;
      }
    }

    @Override
    public Deadlocks.Kind kind() {
      return Deadlocks.Kind.CHILDREN;
    }

    @Override
    public String describe() {
      return "the fibers of " + purpose.operation;
    }

    @Override
    protected List<FiberTask> children() {
      interrupted = true;
      return children;
    }

    /** The children may end with their values all the same, so the parent first waits for them. */
    @Override
    protected @Nullable Object onInterrupt() {
      interrupted = true;
      return null;
    }

    @Override
    protected void withdraw() {} // The wait for the cancelled children replaces this one.
  }

  @Override
  public Node onReturn(Machine machine, @Nullable Object value) {
    machine.enter(
        new Shield(
            (running, ignored) -> {
              // A child in a nested run can heed the parent's timeout before the parent does.
              boolean cutShort =
                  decisive != null
                      && decisive.failure() != null
                      && (interrupted || decisive.failure() instanceof CancellationException);
              return cutShort && Cancellations.isDue(parent)
                  ? Cancellations.landNow(parent, failuresBesides(null))
                  : outcome();
            }));
    return endChildren();
  }

  /** The parent is being cancelled: what the children failed with goes into its report. */
  @Override
  public Node onExit(Exit exit) {
    return new Sequence(
        endChildren(),
        ReducibleExpr.of(
            machine -> {
              for (Throwable failure : failuresBesides(null)) {
                if (exit instanceof FinalExit cancellation) {
                  cancellation.cleanupFailed(failure);
                } else {
                  Warnings.warn("A fiber failed while its parent was leaving.", failure);
                }
              }
              return null;
            }));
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
        Warnings.warn("A fiber that lost a race failed.", other);
      }
    }
    return first.outcomeFor(parent);
  }

  private List<Throwable> failuresBesides(@Nullable FiberTask first) {
    // The failures of alternatives matter only when they are all that firstSuccess has to show.
    boolean areExpected =
        purpose == Purpose.FIRST_SUCCESS && (first == null || first.failure() == null);
    List<Throwable> failures = new ArrayList<>(0);
    for (FiberTask child : children) {
      Throwable failure = child.failure();
      if (child != first && failure instanceof CancellationException) {
        failures.addAll(CancelExit.cleanupFailuresOf(failure));
      } else if (child != first && failure != null && !areExpected) {
        failures.add(failure);
      }
    }
    return failures;
  }
}
