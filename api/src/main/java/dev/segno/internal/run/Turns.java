package dev.segno.internal.run;

import dev.segno.core.ThreadContext;
import dev.segno.internal.support.StackRoom;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The calls of {@code execute} and the turns that are under way on one thread. They nest when an
 * executor runs work in the caller, and this class keeps the JVM stack from growing with them.
 *
 * <p>A turn always runs inside the task that its executor was given, since the executor may hold a
 * lock around it. So a turn that would nest too far is not moved out of that task. The task returns
 * with nothing done, and the outermost call on the thread asks the executor again:
 *
 * <pre>
 * submit(A)
 *   execute -> turn of A
 *                forks:   execute -> postponed: A is running here already
 *                wakes B: execute -> turn of B
 *   execute -> turn of A's new fiber
 * </pre>
 */
final class Turns {
  /** How many programs may wake each other, one inside the other's turn. */
  private static final int MAX_DEPTH = 16;

  final ThreadContext thread;

  /** The queue that this spare thread is serving, until it is given a turn to run. */
  @Nullable Handoff serving;

  /** When the innermost turn first came to a poll. */
  long startNanos;

  /** What was under way when {@link #start} began afresh, if anything. */
  private final @Nullable Turns outer;

  private @Nullable Queue<ExecutorScheduler> postponed;

  /** Whether a call lower on the stack will submit what is postponed. */
  private boolean hasOutermostCall;

  /** Whether the innermost thing under way is a call of {@code execute}. */
  private boolean inExecute;

  /** Whether a turn has found room on the stack since the outermost call began. */
  private boolean hasRoom;

  private @Nullable ExecutorScheduler running;
  private int depth;

  private Turns(ThreadContext thread, @Nullable Turns outer) {
    this.thread = thread;
    this.outer = outer;
  }

  static Turns current() {
    ThreadContext thread = ThreadContext.current();
    if (thread.turns == null) {
      thread.turns = new Turns(thread, null);
    }
    return (Turns) thread.turns;
  }

  /** Submits a first turn, and postpones nothing past its return: the caller may wait next. */
  static void start(ExecutorScheduler program) {
    ThreadContext thread = ThreadContext.current();
    Turns before = (Turns) thread.turns;
    Turns fresh = new Turns(thread, before);
    thread.turns = fresh;
    try {
      fresh.submit(program);
    } finally {
      thread.turns = before;
    }
  }

  /** Called before a nested run blocks the thread: it may be waiting for what was postponed. */
  static void handOffPostponed(ThreadContext thread) {
    for (Turns turns = (Turns) thread.turns; turns != null; turns = turns.outer) {
      while (turns.postponed != null && !turns.postponed.isEmpty()) {
        Handoff.submit(turns.postponed.remove());
      }
    }
  }

  /** Asks the executor of {@code program} for one turn. */
  void submit(ExecutorScheduler program) {
    boolean outermost = !hasOutermostCall;
    hasOutermostCall = true;
    try {
      execute(program);
      if (outermost) {
        submitPostponed();
      }
    } finally {
      hasOutermostCall = !outermost;
      hasRoom &= !outermost;
    }
  }

  /** Called from the task that the executor of {@code program} was given. */
  void accept(ExecutorScheduler program) {
    if (inExecute && (running == program || depth >= MAX_DEPTH)) {
      if (postponed == null) {
        postponed = new ArrayDeque<>(2);
      }
      postponed.add(program);
    } else if (!inExecute || (hasRoom && depth == 0) || hasRoomFor(program)) {
      run(program);
    } else {
      Handoff.submit(program);
    }
  }

  /** A program that cannot start is the caller's failure. One that is woken can go elsewhere. */
  private boolean hasRoomFor(ExecutorScheduler program) {
    if (!program.hasStarted) {
      StackRoom.require();
    } else if (!StackRoom.isEnough()) {
      return false;
    }
    hasRoom = true;
    return true;
  }

  private void run(ExecutorScheduler program) {
    if (serving != null) {
      Handoff queue = serving;
      serving = null;
      queue.passOn();
    }
    boolean outermost = !hasOutermostCall;
    boolean inCaller = inExecute;
    ExecutorScheduler outerProgram = running;
    long outerStart = startNanos;
    hasOutermostCall = true;
    try {
      inExecute = false;
      running = program;
      depth++;
      try {
        program.giveTurn(thread, inCaller);
      } finally {
        depth--;
        running = outerProgram;
        startNanos = outerStart;
        inExecute = inCaller;
      }
      if (outermost) {
        submitPostponed();
      }
    } finally {
      hasOutermostCall = !outermost;
      hasRoom &= !outermost;
    }
  }

  private void submitPostponed() {
    while (postponed != null && !postponed.isEmpty()) {
      execute(postponed.remove());
    }
  }

  private void execute(ExecutorScheduler program) {
    boolean before = inExecute;
    inExecute = true;
    try {
      program.execute(thread);
    } finally {
      inExecute = before;
    }
  }
}
