package dev.segno.internal.generator;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.ExceptionHandler;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Pending;
import dev.segno.core.Primitive;
import dev.segno.core.Raise;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.call.Spill;
import dev.segno.internal.call.StackFrame;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * One turn of a woven for-each loop over a generator: its element, and the generator as it stood
 * after yielding that. A turn that a continuation shares never changes, so the loop can be resumed
 * twice. It is an iterator only so that the loop's own code can read the element; {@link #advance}
 * gives the next turn.
 *
 * <pre>
 * advancing:  generator's frames -> [EachDelimiter] -> woven body, waiting for a turn
 * in a turn:  woven body, with the turn in a local
 * </pre>
 *
 * <p>An element costs one step for each delimiter that the generator is inside at its yield.
 */
public abstract sealed class GeneratorLoop implements Iterator<@Nullable Object> {
  /** Given to {@code each}, it makes a yield return a turn, and is itself never called. */
  public static final Fn<@Nullable Object, Expr<?>> CONSUMER =
      item -> {
        throw new AssertionError("each must give its consumer to the EachDelimiter as it is");
      };

  private @Nullable Object item;

  private GeneratorLoop(@Nullable Object item) {
    this.item = item;
  }

  /** The loop before its first turn. {@code each} has {@link #CONSUMER} as its consumer. */
  public static GeneratorLoop of(Expr<?> each) {
    return new Unstarted(each);
  }

  static boolean readsAt(Segment reader) {
    return reader.delimiter instanceof EachDelimiter each && (Object) each.consumer == CONSUMER;
  }

  /** Takes the generator off the machine, where no wind lies between it and {@code reader}. */
  static GeneratorLoop take(Machine machine, Segment reader, YieldKey key, @Nullable Object item) {
    GeneratorLoop turn =
        machine.segment() == reader
            ? new FramesOnly(
                machine,
                (EachDelimiter) reader.delimiter,
                machine.frames(),
                machine.sharedDepth(),
                machine.marks(),
                item)
            : holding(new Slice(machine, reader.outer, true), key, item);
    machine.restore(reader.frames, reader.marks, reader.outer);
    return turn;
  }

  static GeneratorLoop holding(Slice generator, YieldKey key, @Nullable Object item) {
    return new WithDelimiters(PausedGenerator.captured(generator, key), item, null);
  }

  /** Puts the generator back on the machine. It returns the next turn, or null at its end. */
  abstract @Nullable Object advance(Machine machine);

  /** Gives the next turn, null at the generator's end, or a pending result that comes to either. */
  public @Nullable Object advanceOnStack(Machine machine, int levels) {
    return Spill.settingUp(this::advance);
  }

  public static boolean hasCleanups(Iterator<?> iterator) {
    return iterator instanceof WithDelimiters turn && turn.paused.is(Delimiter.CLEANUP);
  }

  /** While the body waits for {@code result}, shows the generator's resources and shield. */
  public static Object hold(Object result, Iterator<?> iterator) {
    if (iterator instanceof WithDelimiters turn
        && turn.paused.is(Delimiter.CLEANUP | Delimiter.SHIELD)) {
      return Spill.settingUp(
          machine -> {
            machine.enter(new Holder(turn.paused));
            return Spill.finish(result, machine);
          });
    }
    return result;
  }

  /** The same turn, but a failure of its cleanups is added to {@code leaving} as suppressed. */
  public static Iterator<?> failing(Throwable leaving, Iterator<?> iterator) {
    return iterator instanceof WithDelimiters turn
        ? new WithDelimiters(turn.paused, null, leaving)
        : iterator;
  }

  /** Starts the cleanups of a turn that has some, so that no cancellation can come before them. */
  public static @Nullable Object close(Object iterator, Machine machine) throws Exception {
    WithDelimiters turn = (WithDelimiters) iterator;
    if (turn.leaving != null) {
      Raise.install(machine, new Suppressing(turn.leaving));
    }
    return ((Primitive) turn.paused.cleanups()).execute(machine);
  }

  @Override
  public final boolean hasNext() {
    return true;
  }

  @Override
  public final @Nullable Object next() {
    return item;
  }

  private static final class Unstarted extends GeneratorLoop {
    private final Expr<?> each;

    Unstarted(Expr<?> each) {
      super(null);
      this.each = each;
    }

    @Override
    public Object advance(Machine machine) {
      return each;
    }
  }

  /** The common case, which needs no {@link Slice}. */
  private static final class FramesOnly extends GeneratorLoop {
    private final EachDelimiter reader;
    private final @Nullable MarkFrame marks;
    private final @Nullable KeyMap watched;

    /** Until the next capture ends this period, the turn is used again for each element. */
    private final @Nullable Object period;

    /** In that period, the generator's frames above this depth may be filled again too. */
    private int sharedDepth;

    private Frame frames;

    FramesOnly(
        Machine machine,
        EachDelimiter reader,
        Frame frames,
        int sharedDepth,
        @Nullable MarkFrame marks,
        @Nullable Object item) {
      super(item);
      this.reader = reader;
      this.frames = frames;
      this.marks = marks;
      watched = machine.watched();
      this.sharedDepth = sharedDepth;
      period = machine.period();
    }

    @Override
    @Nullable Object advance(Machine machine) {
      machine.watch(watched);
      machine.enter(reader, frames, marks);
      return null;
    }

    /**
     * Equals {@link #advance}, but calls a woven generator on the JVM stack. Its delimiter is
     * entered only if it has to wait for something other than its yield, since nothing else can see
     * that.
     */
    @Override
    public @Nullable Object advanceOnStack(Machine machine, int levels) {
      if (marks != null || watched != null || levels <= 0) {
        return onMachine(frames, null);
      }
      Frame rest = frames;
      Object result = null;
      int shared = machine.isCurrent(period) ? sharedDepth : Machine.ALL_SHARED;
      while (rest instanceof StackFrame frame && machine.spendOrRefill()) {
        boolean owned = frame.depth > shared;
        result =
            owned
                ? frame.resumeOwned(machine, result, levels - 1)
                : frame.resumeShared(machine, result, levels - 1);
        rest = owned && frame.waitsAgain() ? frame : frame.next;
        if (result instanceof Yield.SetAside yielded && reader.handles(yielded.key())) {
          return turn(machine, rest, shared, yielded.value);
        } else if (result instanceof Pending) {
          break;
        }
      }
      if (result instanceof Frame list) {
        Spill.Linked linked = Spill.link(list, rest);
        return linked.end().pending() instanceof Yield.SetAside yielded
                && reader.handles(yielded.key())
            ? turn(machine, linked.top(), Math.min(shared, rest.depth), yielded.value)
            : onMachine(linked.top(), linked.end());
      }
      return onMachine(rest, result);
    }

    private GeneratorLoop turn(
        Machine machine, Frame waiting, int shared, @Nullable Object element) {
      if (!machine.isCurrent(period)) {
        return new FramesOnly(machine, reader, waiting, shared, null, element);
      }
      sharedDepth = shared;
      if (frames != waiting) {
        frames = waiting;
      }
      ((GeneratorLoop) this).item = element;
      return this;
    }

    private Spill onMachine(Frame rest, @Nullable Object result) {
      return Spill.settingUp(
          machine -> {
            machine.watch(watched);
            machine.enter(reader, rest, marks);
            return Spill.finish(result, machine);
          });
    }
  }

  private static final class WithDelimiters extends GeneratorLoop {
    final PausedGenerator paused;
    final @Nullable Throwable leaving;

    WithDelimiters(PausedGenerator paused, @Nullable Object item, @Nullable Throwable leaving) {
      super(item);
      this.paused = paused;
      this.leaving = leaving;
    }

    @Override
    public @Nullable Object advance(Machine machine) {
      return paused.onReturn(machine, null);
    }
  }

  /** Stands for a paused generator in all but its exits, since the woven body closes it itself. */
  private static final class Holder extends Delimiter {
    private final PausedGenerator paused;

    Holder(PausedGenerator paused) {
      super(paused.traits & ~EXTENT);
      this.paused = paused;
    }

    @Override
    public Slice.Piece setAside() {
      return paused.setAside();
    }

    @Override
    public void suspended() {
      paused.suspended();
    }

    @Override
    public Delimiter reinstated(Machine machine) {
      paused.reinstated(machine);
      return this;
    }
  }

  private static final class Suppressing extends ExceptionHandler {
    private final Throwable primary;

    Suppressing(Throwable primary) {
      super(Throwable.class, true);
      this.primary = primary;
    }

    @Override
    protected @Nullable Object handle(Machine machine, Throwable failure) {
      Exit.suppress(primary, failure);
      return null;
    }
  }
}
