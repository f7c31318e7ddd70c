package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Segment;
import dev.segno.core.Thrown;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.effect.StateCell;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.generator.EachDelimiter;
import dev.segno.internal.generator.Yield;
import dev.segno.internal.generator.YieldKey;
import java.util.Arrays;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The body of a generator that passes the elements of a source through some {@link Stage}s.
 *
 * <p>By definition it is {@code source.each(element -> out.yield(stages(element)))}. So the user's
 * functions run outside the source: they see none of its bindings, and it cannot catch their
 * failures. That costs two yields for each element.
 *
 * <pre>
 * at the source's yield:  source's frames -> [EachDelimiter] -> [counters] -> reader
 * </pre>
 *
 * <p>A Java function can tell where it runs only by bindings, winds and the rules of cancellation.
 * If the source has none of those inside the delimiter, the stages run in place, so an element
 * costs one yield, and a dropped one none. A failure and an early end still go to the consumer,
 * from where they close the source.
 */
final class Pipeline<T extends @Nullable Object> implements Fn<Generator.Sink<T>, Expr<?>> {
  /** Each operator copies the stages before it, so a longer chain becomes several pipelines. */
  private static final int MOST_STAGES = 16;

  /** Bounds the search for the delimiter, and so the Java stack that nested pipelines take. */
  private static final int MOST_SEGMENTS = 8;

  /** The traits of the delimiters that make a difference to a yield or to a Java function. */
  private static final int NOTICEABLE =
      Delimiter.WIND
          | Delimiter.BARRIER
          | Delimiter.BOUNDARY
          | Delimiter.MASK
          | Delimiter.SHIELD
          | Delimiter.LIFTS
          | Delimiter.CANCELLABLE;

  /** A counter is a state, so that each resumption has its own. */
  private static final EffectKey COUNTER = new EffectKey("state", "elements left");

  private static final Object DROPPED = new Object();
  private static final Ending STOP = new Ending(Stopping.STOP);

  /** In place of an element: the last thing that the consumer does. */
  private record Ending(Object node) {}

  /**
   * A stage with all that follow it. Each kind calls the next from a place of its own, where the
   * JIT can inline it.
   */
  private interface Link {
    /**
     * Gives the element to hand on, {@link #DROPPED}, or an {@link Ending}. The counters lie just
     * outside the given segment, in the order of their stages.
     */
    @Nullable Object pass(Segment insideCounters, @Nullable Object element) throws Exception;
  }

  private final Generator<?> source;
  private final Stage[] stages;

  Pipeline(Generator<?> source, Stage... stages) {
    this.source = source;
    this.stages = stages;
  }

  boolean hasRoom() {
    return stages.length < MOST_STAGES;
  }

  <U extends @Nullable Object> Pipeline<U> and(Stage next) {
    Stage[] longer = Arrays.copyOf(stages, stages.length + 1);
    longer[stages.length] = next;
    return new Pipeline<>(source, longer);
  }

  @Override
  public Expr<?> apply(Generator.Sink<T> out) {
    Operation downstream = ((YieldingSink<T>) out).yielding();
    return Stopping.allowedIn(
        PrimitiveExpr.of(machine -> start(machine, new Intake(downstream), source)));
  }

  private <S extends @Nullable Object> Expr<?> start(
      Machine machine, Intake intake, Generator<S> elements) {
    for (int at = stages.length - 1; at >= 0; at--) {
      if (stages[at] instanceof Stage.Counting counting) {
        machine.enter(new StateCell(COUNTER, counting.count()));
      }
    }
    machine.enter(intake.delimiter);
    return elements.into(YieldingSink.of(intake));
  }

  /** Counts one element, and gives how many were left before it. */
  private static long countDown(Segment counter) {
    StateCell cell = (StateCell) counter.delimiter;
    long left = (Long) cell.value;
    if (left > 0) {
      cell.value = left - 1;
    }
    return left;
  }

  /** The yield of the source, in one run of the pipeline. */
  final class Intake extends Operation {
    private final Operation downstream;
    private final EachDelimiter delimiter;
    private final Yield toConsumer;
    private final Link first;

    Intake(Operation downstream) {
      YieldKey key = source.newKey();
      this.downstream = downstream;
      this.delimiter = new EachDelimiter(key, this::consume);
      this.toConsumer = new Yield(key);
      Link chain = (inside, element) -> element;
      for (int at = stages.length - 1; at >= 0; at--) {
        chain = link(stages[at], chain);
      }
      this.first = chain;
    }

    @Override
    public @Nullable Object apply(Machine machine, @Nullable Object element) throws Exception {
      Segment own = ownIfInPlace(machine);
      if (own == null) {
        return toConsumer.apply(machine, element);
      }
      Object output = pass(own, element);
      if (output == DROPPED) {
        return null;
      }
      return output instanceof Ending
          ? toConsumer.apply(machine, output)
          : downstream.apply(machine, output);
    }

    /** The segment of the delimiter, if nothing inside it could be noticed by a function. */
    private @Nullable Segment ownIfInPlace(Machine machine) {
      if (machine.marks() != null) {
        return null;
      }
      Segment segment = machine.segment();
      for (int passed = 0; segment.delimiter != delimiter; passed++) {
        if (passed == MOST_SEGMENTS || segment.marks != null || segment.delimiter.is(NOTICEABLE)) {
          return null;
        }
        segment = segment.outer;
      }
      return segment;
    }

    @Override
    public Node.Kind kind(@Nullable Object element) {
      return Node.Kind.STEP;
    }

    private Node consume(@Nullable Object element) {
      return PrimitiveExpr.of(
          machine -> {
            Object output = element instanceof Ending ? element : pass(machine.segment(), element);
            if (output == DROPPED) {
              return null;
            }
            return output instanceof Ending ending
                ? ending.node
                : new OperationExpr<>(downstream, output);
          });
    }

    private @Nullable Object pass(Segment insideCounters, @Nullable Object element) {
      try {
        return first.pass(insideCounters, element);
      } catch (Throwable failure) {
        return new Ending(Thrown.byJava(failure));
      }
    }

    private Link link(Stage stage, Link next) {
      if (stage instanceof Stage.Map map) {
        Fn<@Nullable Object, @Nullable Object> fn = map.fn();
        return (inside, element) -> next.pass(inside, fn.apply(element));
      }
      if (stage instanceof Stage.Filter filter) {
        Predicate<@Nullable Object> keep = filter.keep();
        return (inside, element) -> keep.test(element) ? next.pass(inside, element) : DROPPED;
      }
      if (stage instanceof Stage.TakeWhile takeWhile) {
        Predicate<@Nullable Object> keep = takeWhile.keep();
        return (inside, element) -> keep.test(element) ? next.pass(inside, element) : STOP;
      }
      if (stage instanceof Stage.Skip) {
        return (inside, element) ->
            countDown(inside.outer) == 0 ? next.pass(inside.outer, element) : DROPPED;
      }
      return (inside, element) -> {
        boolean isLast = countDown(inside.outer) == 1;
        Object output = next.pass(inside.outer, element);
        return isLast ? thenStop(output) : output;
      };
    }

    private Ending thenStop(@Nullable Object output) {
      if (output instanceof Ending ending) {
        return ending;
      }
      return output == DROPPED
          ? STOP
          : new Ending(new OperationExpr<>(downstream, output).then(Stopping.STOP));
    }
  }
}
