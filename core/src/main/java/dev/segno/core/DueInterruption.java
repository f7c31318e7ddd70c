package dev.segno.core;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The rule that says where a cancellation, a timeout or an overflow lands once it is due and no
 * shield holds it back: on the way in, never on the way out.
 *
 * <pre>
 * the next node is                                      the interruption
 * a value or a failure on its way out                   waits
 * a bind, a mark, a try, a handler, a fork              waits
 * the first acquisition or uncancellable block          waits, so that it can take over a value
 * any later one                                         lands
 * a step: wait, call, exec, effect, yield, loop turn    lands
 * work from code that has started again                 lands
 * </pre>
 *
 * <p>The last row bounds the waiting. A program has only so much code, so one that goes on for ever
 * without a step must start some of it again before that has returned.
 *
 * <p>If the one block is an {@code uncancellable} that returns a value, then the value may be a
 * resource that nothing guards yet. So one acquisition may still follow, unless the value is
 * dropped.
 */
final class DueInterruption {
  /** What may still begin. */
  private enum Allowance {
    ANY_BLOCK,
    DEPENDS_ON_VALUE,
    ACQUISITION,
    NOTHING
  }

  /** Code that has given more work, and has not returned while the continuation is this deep. */
  private record Started(Object code, long depth) {}

  private final Deque<Started> started = new ArrayDeque<>();
  private final Set<Object> running = new HashSet<>();
  private Allowance allowance = Allowance.ANY_BLOCK;

  /** Whether it lands before {@code next}, which {@code code} gave when it ran at {@code depth}. */
  boolean landsBefore(Node next, Machine machine, @Nullable Object code, long depth) {
    if (next instanceof Thrown) {
      return false;
    }
    if (recurses(next, machine, code, Math.min(depth, machine.depth()))) {
      return true;
    }
    followValue(next, machine);
    return switch (next.kind()) {
      case STEP -> true;
      case ACQUISITION -> !begin(allowance == Allowance.ACQUISITION, Allowance.NOTHING);
      case UNCANCELLABLE -> !begin(false, Allowance.DEPENDS_ON_VALUE);
      case OTHER -> false;
    };
  }

  private boolean recurses(Node next, Machine machine, @Nullable Object code, long depth) {
    while (!started.isEmpty() && started.peek().depth > depth) {
      running.remove(started.pop().code);
    }
    boolean hasReturned = next instanceof Pure && machine.depth() == depth;
    if (code == null || hasReturned) {
      return false;
    }
    started.push(new Started(code, depth));
    return !running.add(code);
  }

  private void followValue(Node next, Machine machine) {
    if (allowance == Allowance.DEPENDS_ON_VALUE) {
      boolean hasValue = next instanceof Pure pure && pure.value != null;
      allowance = hasValue ? Allowance.ACQUISITION : Allowance.NOTHING;
    }
    if (allowance == Allowance.ACQUISITION
        && next instanceof Pure
        && machine.frames instanceof SequenceFrame) {
      allowance = Allowance.NOTHING;
    }
  }

  private boolean begin(boolean takesOver, Allowance afterwards) {
    boolean may = takesOver || allowance == Allowance.ANY_BLOCK;
    allowance = afterwards;
    return may;
  }
}
