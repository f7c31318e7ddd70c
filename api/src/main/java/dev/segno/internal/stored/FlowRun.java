package dev.segno.internal.stored;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Thrown;
import dev.segno.internal.control.FinalExit;
import dev.segno.internal.direct.WaitingCalls;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Lies around one run of a flow, from its start or from a stored pause. The run ends in one of
 * three ways, besides an ordinary failure:
 *
 * <pre>
 * it returns            the value passes this delimiter
 * it is stored          all inside is dropped with no cleanup: the stored text owns those now
 * it cannot be stored   the cleanups that this run has entered run, and the refusal is raised
 * </pre>
 *
 * <p>In the last case, the try statements that were loaded stay pending. The text that they came
 * from is still good, and will run their finally blocks when it is resumed after a fix.
 */
public final class FlowRun extends Delimiter {
  private final Function<@Nullable Object, ?> onDone;

  /** The delimiters of the loaded try statements, by {@link WaitingCalls#outermostTryOf}. */
  private final IdentityHashMap<Object, Delimiter> loadedTries = new IdentityHashMap<>(2);

  private boolean isEnding;

  private FlowRun(Function<@Nullable Object, ?> onDone) {
    super(EXTENT);
    this.onDone = onDone;
  }

  /** The program, to be run once, that gives what {@code onDone} or a pause makes of a flow. */
  public static Expr<Object> start(Expr<?> flow, Function<@Nullable Object, ?> onDone) {
    return EnterExpr.of(new FlowRun(onDone), flow);
  }

  /** The program, to be run once, that runs {@code answer} where a stored flow waits. */
  public static Expr<Object> resume(
      List<Entry> stack, Expr<?> answer, Function<@Nullable Object, ?> onDone) {
    FlowRun run = new FlowRun(onDone);
    Expr<?> hole =
        PrimitiveExpr.of(
            machine -> {
              run.noteLoadedTries(machine);
              return answer;
            });
    return EnterExpr.of(run, StackBuilder.around(stack, hole));
  }

  /** The program, to be run once, that runs the cleanups of a stored flow and gives null. */
  public static Expr<Object> discard(List<Entry> stack) {
    FlowRun run = new FlowRun(value -> null);
    Expr<?> hole = PrimitiveExpr.of(machine -> run.new Ending(null).start(machine));
    return EnterExpr.of(run, StackBuilder.around(stack, hole));
  }

  /**
   * Ends the run with what {@code store} makes of its entries. The supplier throws {@link
   * Unstorable} if there are none, and whatever {@code store} throws is the refusal.
   */
  public static <B extends @Nullable Object> Expr<B> pause(
      Constants constants, Function<Supplier<List<Entry>>, Object> store) {
    return PrimitiveExpr.of(
        machine -> {
          Segment start = startOfRun(machine);
          if (start == null) {
            return store.apply(refusing("a child of all or race pauses. Pause in the parent."));
          }
          FlowRun run = (FlowRun) start.delimiter;
          if (run.isEnding) {
            return store.apply(
                refusing("a finally block pauses while its flow is discarded. Use fail(...)."));
          }
          Object paused;
          try {
            paused = store.apply(() -> StackReader.read(machine, start, constants));
          } catch (RuntimeException refusal) {
            return run.new Ending(refusal).start(machine);
          }
          machine.restore(start.frames, start.marks, start.outer);
          return Node.result(paused);
        });
  }

  private static Supplier<List<Entry>> refusing(String reason) {
    return () -> {
      throw new Unstorable(reason);
    };
  }

  /** The segment of the current run, unless the start of a fiber lies between. */
  private static @Nullable Segment startOfRun(Machine machine) {
    Segment segment = machine.segment();
    while (!(segment.delimiter instanceof FlowRun)) {
      if (segment.delimiter.is(BOUNDARY)) {
        return null;
      }
      segment = segment.outer;
    }
    return segment;
  }

  private void noteLoadedTries(Machine machine) {
    for (Segment segment = machine.segment(); segment.delimiter != this; segment = segment.outer) {
      Object entered = WaitingCalls.outermostTryOf(segment.delimiter);
      if (entered != null) {
        loadedTries.put(entered, segment.delimiter);
      }
    }
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    return Node.result(onDone.apply(value));
  }

  @Override
  public String toString() {
    return "stored flow";
  }

  /** Leaves the run. To a loaded try statement it looks like a jump that stays inside. */
  private final class Ending extends FinalExit {
    private final @Nullable Throwable refusal;
    private @Nullable Delimiter loaded;

    Ending(@Nullable Throwable refusal) {
      this.refusal = refusal;
      isEnding = true;
    }

    @Override
    public @Nullable Object start(Machine machine) throws Exception {
      return unwindTo(machine, FlowRun.this);
    }

    @Override
    protected @Nullable Node cleanupOf(Delimiter delimiter) {
      loaded = loadedTries.get(WaitingCalls.outermostTryOf(delimiter));
      return super.cleanupOf(delimiter);
    }

    @Override
    public @Nullable Delimiter firstEntered() {
      return loaded;
    }

    @Override
    protected @Nullable Object arrive(Machine machine) {
      machine.leave();
      Throwable failure = report(refusal);
      return failure == null ? null : new Thrown(failure);
    }
  }
}
