package dev.segno.internal.run;

import dev.segno.internal.support.OwnThreads;
import java.util.ArrayDeque;
import java.util.IdentityHashMap;
import java.util.Queue;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Calls {@code execute} on a spare thread, for a thread that must not call it, such as the timer's.
 *
 * <p>Each executor has one queue of submissions, served by one thread. So an executor that blocks
 * holds up only its own programs, and only one thread. If the executor runs a turn on that thread,
 * the turn may take any time, so the thread first passes the rest of the queue to another.
 */
final class Handoff implements Runnable {
  private static final Executor THREADS =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          OwnThreads.IDLE_MILLIS,
          TimeUnit.MILLISECONDS,
          new SynchronousQueue<>(),
          work -> OwnThreads.make(group -> new Thread(group, work, "segno-handoff", 0, false)));

  /** The queues that a thread is serving. Its monitor guards them too. */
  private static final IdentityHashMap<Executor, Handoff> SERVED = new IdentityHashMap<>();

  private final Executor executor;
  private final Queue<ExecutorScheduler> waiting = new ArrayDeque<>(2);

  private Handoff(Executor executor) {
    this.executor = executor;
  }

  /** Has a spare thread ask the executor of {@code program} for one turn. */
  static void submit(ExecutorScheduler program) {
    Handoff queue;
    synchronized (SERVED) {
      queue = SERVED.get(program.executor);
      if (queue != null) {
        queue.waiting.add(program);
        return;
      }
      queue = new Handoff(program.executor);
      queue.waiting.add(program);
      SERVED.put(program.executor, queue);
    }
    queue.findThread();
  }

  private void findThread() {
    try {
      THREADS.execute(this);
    } catch (VirtualMachineError noThread) {
      synchronized (SERVED) {
        SERVED.remove(executor);
      }
      // Holding this thread up is better than losing the fibers.
      for (ExecutorScheduler program : waiting) {
        Turns.current().submit(program);
      }
    }
  }

  @Override
  public void run() {
    Turns turns = Turns.current();
    Thread thread = Thread.currentThread();
    turns.serving = this;
    try {
      for (ExecutorScheduler program = next(); program != null; ) {
        // A turn on this thread sees the loader, and so does a thread that the executor starts.
        thread.setContextClassLoader(program.contextLoader);
        turns.submit(program);
        program = turns.serving == null ? null : next();
      }
    } catch (RuntimeException | Error failure) {
      if (turns.serving != null) {
        passOn();
      }
      throw failure;
    } finally {
      turns.serving = null;
      thread.setContextClassLoader(null);
    }
  }

  /** Called by the thread that serves this queue, which will take no more from it. */
  void passOn() {
    synchronized (SERVED) {
      if (waiting.isEmpty()) {
        SERVED.remove(executor);
        return;
      }
    }
    findThread();
  }

  private @Nullable ExecutorScheduler next() {
    synchronized (SERVED) {
      ExecutorScheduler program = waiting.poll();
      if (program == null) {
        SERVED.remove(executor);
      }
      return program;
    }
  }
}
