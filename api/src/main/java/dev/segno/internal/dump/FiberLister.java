package dev.segno.internal.dump;

import dev.segno.core.Frame;
import dev.segno.core.Segment;
import dev.segno.internal.run.EventLoop;
import dev.segno.internal.task.RunFuture;
import dev.segno.internal.task.Scheduler;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.Waiter;
import dev.segno.internal.trace.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Reads the tasks of a program from any thread, without stopping them. The frames of a task that is
 * running may be out of date, but they always form a list that ends.
 */
public final class FiberLister {
  private FiberLister() {}

  public static Task mainOf(Future<?> program) {
    if (Objects.requireNonNull(program, "program") instanceof RunFuture<?> future) {
      return future.run;
    }
    throw new IllegalArgumentException(
        "This future has no fibers to list. Give the one that runAsync returned.");
  }

  /** The main task of the event loop that {@code thread} is parked in, if any. */
  public static @Nullable Task blocking(Thread thread) {
    return LockSupport.getBlocker(thread) instanceof EventLoop loop ? loop.main : null;
  }

  /** Makes the public form of one fiber. */
  @FunctionalInterface
  public interface EntryMaker<E> {
    E make(String name, Optional<String> waitsFor, List<StackTraceElement> frames);
  }

  public static <E> List<E> ofProgram(Task member, EntryMaker<E> maker) {
    List<E> entries = new ArrayList<>();
    Task host = null;
    for (Task task = member; task != null; task = host) {
      Scheduler scheduler = task.scheduler;
      Task main = scheduler == null ? task : scheduler.main;
      if (!main.isDone()) {
        entries.add(entry(main, host, maker));
      }
      if (scheduler != null) {
        for (Task fiber : scheduler.fibers()) {
          entries.add(entry(fiber, host, maker));
        }
      }
      host = main.enclosing();
    }
    return List.copyOf(entries);
  }

  private static <E> E entry(Task task, @Nullable Task host, EntryMaker<E> maker) {
    Waiter waiter = task.waiter();
    String wait = waiter == null || waiter.isWoken() ? null : waiter.describe();
    Trace trace = new Trace(null);
    Segment innermost = task.machine.segment();
    if (innermost != null && task.machine.owns(innermost)) {
      trace.add(task.machine.frames(), innermost, Frame.END, task.machine.root);
    }
    return maker.make(
        task.toString(),
        Optional.ofNullable(task == host ? "a nested run" : wait),
        trace.elements());
  }
}
