package dev.segno.internal.run;

import dev.segno.core.Frame;
import dev.segno.core.Segment;
import dev.segno.fiber.FiberDump;
import dev.segno.internal.marks.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Reads the tasks of a program from any thread. Frames are immutable, so that is safe. */
public final class Listing {
  private Listing() {}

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

  public static List<FiberDump.Entry> ofProgram(Task member) {
    List<FiberDump.Entry> entries = new ArrayList<>();
    Task host = null;
    for (Task task = member; task != null; task = host) {
      Scheduler scheduler = task.scheduler;
      Task main = scheduler == null ? task : scheduler.main;
      if (!main.isDone()) {
        entries.add(entry(main, host));
      }
      if (scheduler != null) {
        for (Task fiber : scheduler.fibers()) {
          entries.add(entry(fiber, host));
        }
      }
      host = main.enclosing();
    }
    return List.copyOf(entries);
  }

  private static FiberDump.Entry entry(Task task, @Nullable Task host) {
    Waiter waiter = task.waiter();
    String wait = waiter == null || waiter.isWoken() ? null : waiter.describe();
    Trace trace = new Trace(null);
    Segment innermost = task.segment();
    if (innermost != null && task.owns(innermost)) {
      trace.add(task.frames(), innermost, Frame.END, task.root);
    }
    return new FiberDump.Entry(
        task.toString(),
        Optional.ofNullable(task == host ? "a nested run" : wait),
        trace.elements());
  }
}
