package dev.segno.core;

import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs a machine one small transition at a time while a cancellation or an overflow is pending, and
 * asks {@link DueInterruption} before each. This is the one place where either lands.
 *
 * <p>The machine stays alert for as long as a shield holds something back. So it does not matter
 * how the shield is left, and no delimiter has to report that.
 */
final class AlertMode {
  private static final Object OVERFLOW = new Object();

  /** A timeout inside a shield can come due while the cancellation outside it waits. */
  private final Map<Object, DueInterruption> due = new WeakHashMap<>(2);

  // The code that the latest transition ran, and the depth of the continuation that it ran in.
  private @Nullable Object code;
  private long depth;

  /** Gives the result of one transition from {@code next}, or starts the interruption. */
  @Nullable Object proceed(Machine machine, Node next) throws Exception {
    machine.calmDown(); // First, so that an alert that comes during the search is not lost.
    Object cause = machine.host.dueCancellation();
    if (machine.isOverLimit()) {
      machine.alert();
      cause = cause == null && !machine.isShielded() ? OVERFLOW : cause;
    }
    if (!machine.isAlert()) {
      machine.endAlertMode();
    }
    if (cause != null
        && due.computeIfAbsent(cause, unused -> new DueInterruption())
            .landsBefore(next, machine, code, depth)) {
      due.remove(cause);
      code = null;
      return cause instanceof Delimiter target ? machine.host.cancel(target) : machine.overflow();
    }
    Object result = transition(machine, next);
    return result instanceof Node ? result : new Pure(result); // So that each return comes here.
  }

  /** Does what the run loop would, but never two things at once. */
  private @Nullable Object transition(Machine machine, Node next) throws Exception {
    depth = machine.depth();
    code = next.kind() == Node.Kind.OTHER ? next.code() : null;
    Frame top = machine.frames;
    if (next instanceof Pure pure) {
      depth--;
      code = top == Frame.END ? machine.segment.delimiter.code() : top.code();
      machine.frames = top.next;
      return top.resume(machine, pure.value);
    }
    if (next instanceof Bind bind) {
      machine.frames = bind.frame(top);
      return bind.operation == null ? bind.source : new OperationNode(bind.operation, bind.source);
    }
    if (next instanceof Sequence sequence) {
      machine.frames = new SequenceFrame(top, sequence.second);
      return sequence.first;
    }
    return next instanceof Reducible reducible
        ? reducible.reduce(machine)
        : ((Primitive) next).execute(machine);
  }
}
