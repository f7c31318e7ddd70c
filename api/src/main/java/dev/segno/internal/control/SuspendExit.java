package dev.segno.internal.control;

import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Leaves the segments that have just been captured as a slice, and hands the slice to its receiver.
 * The {@code after} thunk of each wind runs on the way. Cleanups do not: they stay in the slice,
 * and whoever receives it answers for them.
 *
 * <pre>
 * before:   frames -> [cleanup] -> [wind] -> [target]        slice: frames, [cleanup], [wind]
 * during:   after thunk -> [RunningCleanup] -> [target]      the exit waits for the thunk
 * after:    receiver -> [target]                             the receiver owns [cleanup]
 * </pre>
 *
 * <p>A thunk is ordinary code, so three things can go wrong while the exit waits for it:
 *
 * <ul>
 *   <li>The thunk fails or aborts. Nobody will receive the slice, so {@link #onAbandoned} runs the
 *       cleanups that have already been left.
 *   <li>The thunk is captured and resumed elsewhere. The exit then looks for its target again, and
 *       runs any cleanup on the way that the slice does not hold, as an abort would.
 *   <li>The thunk is resumed a second time. The slice has been handed over by then, so every
 *       cleanup on the way is run.
 * </ul>
 */
public abstract class SuspendExit extends Exit {
  private final Slice slice;

  /** Whether the slice has been delivered or given up. */
  private boolean handedOver;

  /** The delimiters of the slice, once the segments being left may be others. */
  private @Nullable Set<Object> held;

  /** The slice's copies of the scopes that are still to be left, innermost first. */
  private @Nullable Deque<Delimiter> copies;

  protected SuspendExit(Slice slice) {
    this.slice = slice;
    if (slice.has(Delimiter.WIND) && slice.has(Delimiter.RELOCATED)) {
      copies = new ArrayDeque<>();
      for (Slice.Piece piece = slice.outermost; piece != null; piece = piece.inner()) {
        Delimiter copy = piece.delimiter();
        if (copy.is(Delimiter.RELOCATED) && copy.identity() != copy) {
          copies.push(copy);
        }
      }
    }
  }

  /** The segment to stop at, as seen from the machine's continuation. */
  protected abstract Segment target(Machine machine);

  /** Gives the slice to its receiver. */
  protected abstract @Nullable Object deliver(Machine machine) throws Exception;

  @Override
  public final @Nullable Object start(Machine machine) throws Exception {
    if (held == null) {
      Set<Object> delimiters = identitySet();
      for (Slice.Piece piece = slice.outermost; piece != null; piece = piece.inner()) {
        delimiters.add(piece.delimiter().identity());
      }
      held = delimiters;
    }
    Segment stop;
    try {
      stop = target(machine);
    } catch (RuntimeException missing) {
      machine.enter(new Undelivered());
      throw missing;
    }
    return unwind(machine, stop);
  }

  @Override
  protected final @Nullable Object arrive(Machine machine) throws Exception {
    handedOver = true;
    return deliver(machine);
  }

  @Override
  protected final boolean isSuspension() {
    return true;
  }

  @Override
  protected final @Nullable Node cleanupOf(Delimiter delimiter) {
    if (copies != null && !copies.isEmpty() && copies.peek().identity() == delimiter.identity()) {
      copies.pop().catchUpWith(delimiter);
    }
    if (delimiter.is(Delimiter.WIND)
        || handedOver
        || (held != null && !held.contains(delimiter.identity()))) {
      return delimiter.onExit(this);
    }
    if (held != null && delimiter.is(Delimiter.RESOURCE)) {
      delimiter.suspended(); // The resumption of the thunk took it into use again.
    }
    return null;
  }

  /** If a wind's thunk does not return, nobody receives the cleanups that have been left. */
  @Override
  protected final @Nullable Node onAbandoned() {
    if (handedOver || !slice.has(Delimiter.CLEANUP)) {
      return null;
    }
    return PrimitiveExpr.of(
        machine -> {
          if (handedOver) {
            return null;
          }
          handedOver = true;
          if (slice instanceof CapturedContinuation suspension) {
            suspension.markDiscarded();
          }
          return DiscardExit.run(machine, slice, firstLeft(machine), null);
        });
  }

  /** The first of the pieces that the machine is no longer inside. */
  private Slice.@Nullable Piece firstLeft(Machine machine) {
    Set<Object> entered = identitySet();
    for (Segment segment = machine.segment(); segment != null; segment = segment.outer) {
      entered.add(segment.delimiter.identity());
    }
    for (Slice.Piece piece = slice.outermost; piece != null; piece = piece.inner()) {
      Delimiter delimiter = piece.delimiter();
      if (delimiter.is(Delimiter.WIND | Delimiter.CLEANUP)
          && !Slice.isSeam(delimiter)
          && !entered.contains(delimiter.identity())) {
        return delimiter.is(Delimiter.WIND) ? piece.inner() : piece;
      }
    }
    return null;
  }

  private static Set<Object> identitySet() {
    return Collections.newSetFromMap(new IdentityHashMap<>());
  }

  /** Lies around the failure to find a receiver, and discards the slice when that unwinds. */
  private final class Undelivered extends Delimiter {
    Undelivered() {
      super(EXTENT | CLEANUP);
    }

    @Override
    public @Nullable Node onExit(Exit exit) {
      return onAbandoned();
    }
  }
}
