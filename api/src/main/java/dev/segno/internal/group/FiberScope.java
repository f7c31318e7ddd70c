package dev.segno.internal.group;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.internal.control.Resource;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.support.Warnings;
import dev.segno.internal.task.CancelExit;
import dev.segno.internal.task.CancelScope;
import dev.segno.internal.task.Cancellations;
import dev.segno.internal.task.FiberTask;
import dev.segno.internal.task.JoinExpr;
import dev.segno.internal.task.Root;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.Traces;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code Fiber.scope}.
 *
 * <pre>
 * frames of the body -&gt; [FiberScope] -&gt; [Resource] -&gt; caller
 *                        a child's failure   its release cancels the children that are left,
 *                        unwinds to here     waits for them, and raises their failures
 * </pre>
 *
 * <p>The body may be suspended while its children run, and be resumed in another task. So the scope
 * has no fixed parent: it keeps track of the task that holds it.
 */
public final class FiberScope extends CancelScope implements FiberTask.Group {
  private enum Phase {
    OPEN,
    ENDING,
    ENDED
  }

  /** The task that runs the body, and the depth of the continuation outside the scope. */
  private record Holder(Task task, long depth) {}

  private volatile @Nullable Holder holder;
  private volatile @Nullable FiberTask firstFailed;

  // Guarded by this object.
  private final Set<FiberTask> children = new LinkedHashSet<>();
  private final List<Throwable> failures = new ArrayList<>(0);
  private Phase phase = Phase.OPEN;

  /**
   * Those of the failures that ended a child, rather than coming from a cancelled child's cleanup.
   */
  private final List<Throwable> uncaught = new ArrayList<>(0);

  /** Whether the body was left because its whole fiber is cancelled. */
  private volatile boolean isOvertaken;

  private FiberScope() {
    super(RESOURCE);
  }

  public static <T extends @Nullable Object> Expr<T> of(Fn<FiberScope, ? extends Expr<?>> body) {
    return PrimitiveExpr.of(
        machine -> {
          FiberScope scope = new FiberScope();
          Resource.enter(machine, PrimitiveExpr.of(scope::endChildren));
          machine.enter(scope.reinstated(machine));
          return Casts.returned(body.apply(scope), "The body of Fiber.scope");
        });
  }

  /**
   * Starts {@code body} as a child, with the bindings and answer clauses that {@code forker} sees.
   */
  public FiberTask fork(Task forker, Node body) {
    Segment start = Root.startInside(forker.machine.segment());
    FiberTask child = new FiberTask(forker, start, body, forker.machine.snapshot(), this);
    boolean isEnding;
    synchronized (this) {
      if (phase == Phase.ENDED) {
        throw new ControlException(
            "Scope.fork: the scope has ended. Fork only while the body of Fiber.scope runs, or use"
                + " Fiber.fork for a fiber that outlives it.");
      }
      isEnding = phase == Phase.ENDING;
      children.add(child);
    }
    // A fork is no step, so it can follow a cancellation that the other children have been told of.
    if (isEnding || (forker.machine.isAlert() && Cancellations.enclosingIsDue(child))) {
      child.requestCancel();
    }
    child.start();
    return child;
  }

  /** A joiner may hear of the end first, so {@link #endChildren} calls this too. */
  @Override
  public void childEnded(FiberTask child) {
    synchronized (this) {
      if (!children.remove(child) || !CancelExit.isWorthReporting(child.failure())) {
        return;
      }
      Throwable failure = child.failure();
      if (CancelExit.isOutcome(failure)) { // That is no failure, but the failure of a cleanup is.
        failures.addAll(CancelExit.cleanupFailuresOf(failure));
      } else {
        failures.add(failure);
        uncaught.add(failure);
      }
      if (firstFailed != null) {
        return;
      }
      firstFailed = child;
    }
    Task parent = parent();
    if (parent != null) {
      signal(parent);
    }
  }

  private @Nullable Object endChildren(Machine machine) {
    List<FiberTask> left;
    synchronized (this) {
      left = List.copyOf(children);
      phase = left.isEmpty() ? Phase.ENDED : Phase.ENDING;
    }
    if (left.isEmpty()) {
      holder = null;
      return firstFailed == null ? null : report(Task.of(machine));
    }

    left.forEach(Task::requestCancel);
    return Expr.forEach(
            left, child -> new JoinExpr<>(child, true).then(Expr.exec(() -> childEnded(child))))
        .then(PrimitiveExpr.of(this::endChildren));
  }

  /**
   * A failure that a cancellation has overtaken is only logged. The code around the scope might
   * have caught it, so it must not count as a failed cleanup, which would fail an enclosing scope.
   */
  private @Nullable Object report(Task receiver) {
    if (!isOvertaken) {
      return Expr.raise(Exit.combine(exception(receiver), failures));
    }
    uncaught.forEach(
        failure -> Warnings.warn("A fiber failed in a scope that was then cancelled.", failure));
    failures.removeAll(new HashSet<>(uncaught));
    return failures.isEmpty() ? null : Expr.raise(Exit.combine(null, failures));
  }

  @Override
  public @Nullable Node onExit(Exit exit) {
    isOvertaken = exit instanceof CancelExit cancellation && cancellation.endsTask();
    return null;
  }

  @Override
  protected synchronized List<FiberTask> children() {
    return List.copyOf(children);
  }

  @Override
  protected boolean isCancelled() {
    return firstFailed != null;
  }

  @Override
  protected synchronized Throwable exception(Task receiver) {
    Traces.pass(firstFailed, receiver);
    return failures.get(0);
  }

  @Override
  public void suspended() {
    holder = null;
  }

  @Override
  public Delimiter reinstated(Machine machine) {
    Task task = Task.of(machine);
    holder = new Holder(task, machine.depth());
    if (isCancelled()) {
      signal(task);
    }
    return this;
  }

  @Override
  public @Nullable Task parent() {
    Holder current = holder;
    return current == null ? null : current.task;
  }

  @Override
  public boolean liesInside(Segment target) {
    Holder current = holder;
    return current != null && target.depth <= current.depth + 1;
  }

  /** The body waits for a child only by joining it, which the search for deadlocks sees anyway. */
  @Override
  public boolean isContested() {
    return false;
  }

  @Override
  public synchronized String toString() {
    return phase == Phase.ENDED
        ? "scope that has ended"
        : "scope with " + children.size() + " running";
  }
}
