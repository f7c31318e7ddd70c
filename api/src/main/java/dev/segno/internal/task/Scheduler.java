package dev.segno.internal.task;

import dev.segno.Expr;
import dev.segno.core.Snapshot;
import dev.segno.internal.control.Shield;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Decides where and when the tasks of one program run, and knows which of them are alive. */
public abstract class Scheduler {
  public final Task main;

  private volatile boolean shuttingDown;

  // Guarded by this object.
  private @Nullable FiberTask youngest;
  private long forked;
  private @Nullable Set<UnjoinedFailure> unjoined;

  protected Scheduler(Task main) {
    this.main = main;
  }

  /** Gives a turn to a task that is new or was parked. Any thread may call it, holding no lock. */
  protected abstract void schedule(Task task);

  /** Whether a task that has come to a poll should let others run. */
  protected abstract boolean shouldPreempt(Task task);

  final synchronized void add(FiberTask fiber) {
    fiber.number = ++forked;
    fiber.older = youngest;
    if (youngest != null) {
      youngest.younger = fiber;
      // Fibers that are forked in a loop under one binding need only one copy of it.
      if (fiber.machine.caller() != youngest.machine.caller()
          && ((Snapshot) fiber.machine.caller()).isLike((Snapshot) youngest.machine.caller())) {
        fiber.machine.setCaller(youngest.machine.caller());
      }
    }
    youngest = fiber;
  }

  final synchronized void remove(FiberTask fiber) {
    if (fiber.older != null) {
      fiber.older.younger = fiber.younger;
    }
    if (fiber.younger != null) {
      fiber.younger.older = fiber.older;
    } else {
      youngest = fiber.older;
    }
    fiber.older = null;
    fiber.younger = null;
  }

  public final synchronized boolean hasFibers() {
    return youngest != null;
  }

  /** The fibers that have not ended, oldest first. */
  public final synchronized List<FiberTask> fibers() {
    List<FiberTask> fibers = new ArrayList<>();
    for (FiberTask fiber = youngest; fiber != null; fiber = fiber.older) {
      fibers.add(fiber);
    }
    Collections.reverse(fibers);
    return fibers;
  }

  final synchronized Set<UnjoinedFailure> unjoinedFailures() {
    if (unjoined == null) {
      unjoined = ConcurrentHashMap.newKeySet();
    }
    return unjoined;
  }

  /** Cancels the children of the groups that {@code parent} has lost with its continuation. */
  final void cancelChildrenOf(Task parent) {
    for (FiberTask fiber : fibers()) {
      if (!fiber.isForked() && fiber.enclosing() == parent) {
        fiber.requestCancel();
      }
    }
  }

  /** Whether {@code task} is a main task that only waits for the other fibers to end. */
  final boolean isShuttingDown(Task task) {
    return task == main && shuttingDown;
  }

  /** Gives the result with which the main task, which has its outcome, ends the other fibers. */
  final @Nullable Object shutDown() {
    List<FiberTask> left = fibers();
    if (left.isEmpty()) {
      unjoinedFailures().forEach(UnjoinedFailure::run);
      return main.stop(Task.Stop.FINISHED, null);
    }
    shuttingDown = true;
    // The cleanups of the fibers may fork more.
    main.machine.enter(new Shield((machine, ignored) -> shutDown()));
    // The children of a group are their parent's to cancel, which may be in a cleanup.
    if (left.stream().anyMatch(Task::isForked)) {
      left.removeIf(fiber -> !fiber.isForked());
    } else {
      // Only scopes that were suspended for good are left, and nothing else will end their fibers.
      Set<Task> alive = new HashSet<>(left);
      left.removeIf(fiber -> alive.contains(fiber.enclosing()));
    }
    left.forEach(Task::requestCancel);
    return Expr.forEach(left, fiber -> new JoinExpr<>(fiber, true));
  }
}
