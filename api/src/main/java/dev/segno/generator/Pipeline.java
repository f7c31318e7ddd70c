package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Thrown;
import dev.segno.internal.expr.OperationExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.generator.EachDelimiter;
import dev.segno.internal.generator.Yield;
import dev.segno.internal.generator.YieldKey;
import java.util.Arrays;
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
 * <p>If the source has nothing but plain frames inside the delimiter, no function can tell where it
 * runs. The stages then run in place, so an element costs one yield, and a dropped one none. A
 * failure and an early end still go to the consumer, from where they close the source.
 */
final class Pipeline<T extends @Nullable Object> implements Fn<Generator.Sink<T>, Expr<?>> {
  /** Each operator copies the stages before it, so a longer chain becomes several pipelines. */
  private static final int MOST_STAGES = 16;

  private static final Object DROPPED = new Object();
  private static final Ending STOP = new Ending(Stopping.STOP);

  /** In place of an element: the last thing that the consumer does. */
  private record Ending(Object node) {}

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
    Operation downstream = ((YieldingSink<T>) out).yielding;
    return Stopping.allowedIn(
        PrimitiveExpr.of(machine -> start(machine, new Intake(downstream), source)));
  }

  private <S extends @Nullable Object> Expr<?> start(
      Machine machine, Intake intake, Generator<S> elements) {
    for (Stage stage : stages) {
      if (stage instanceof Stage.Counting counting) {
        machine.enter(counting.newCounter());
      }
    }
    machine.enter(intake.delimiter);
    return elements.into(new YieldingSink<>(intake));
  }

  /** The yield of the source, in one run of the pipeline. */
  private final class Intake extends Operation {
    private final Operation downstream;
    private final EachDelimiter delimiter;
    private final Yield toConsumer;

    Intake(Operation downstream) {
      YieldKey key = source.newKey();
      this.downstream = downstream;
      this.delimiter = new EachDelimiter(key, this::consume);
      this.toConsumer = new Yield(key);
    }

    @Override
    public @Nullable Object apply(Machine machine, @Nullable Object element) throws Exception {
      if (machine.segment().delimiter != delimiter || machine.marks() != null) {
        return toConsumer.apply(machine, element);
      }
      Object output = pass(machine, element);
      if (output == DROPPED) {
        return null;
      }
      return output instanceof Ending
          ? toConsumer.apply(machine, output)
          : downstream.apply(machine, output);
    }

    @Override
    public Node.Kind kind(@Nullable Object element) {
      return Node.Kind.STEP;
    }

    private Node consume(@Nullable Object element) {
      return PrimitiveExpr.of(
          machine -> {
            Object output = element instanceof Ending ? element : pass(machine, element);
            if (output == DROPPED) {
              return null;
            }
            return output instanceof Ending ending
                ? ending.node
                : new OperationExpr<>(downstream, output);
          });
    }

    /** Gives the element to hand on, {@link #DROPPED}, or an {@link Ending}. */
    private @Nullable Object pass(Machine machine, @Nullable Object element) {
      Object value = element;
      boolean isLast = false;
      try {
        for (Stage stage : stages) {
          boolean isKept = true;
          if (stage instanceof Stage.Map map) {
            value = map.fn().apply(value);
          } else if (stage instanceof Stage.Filter filter) {
            isKept = filter.keep().test(value);
          } else if (stage instanceof Stage.TakeWhile takeWhile) {
            isKept = takeWhile.keep().test(value);
            isLast |= !isKept;
          } else if (stage instanceof Stage.Skip skip) {
            isKept = skip.countDown(machine) == 0;
          } else {
            isLast |= ((Stage.Limit) stage).countDown(machine) == 1;
          }
          if (!isKept) {
            return isLast ? STOP : DROPPED;
          }
        }
      } catch (Throwable failure) {
        return new Ending(Thrown.byJava(failure));
      }
      return isLast
          ? new Ending(new OperationExpr<>(downstream, value).then(Stopping.STOP))
          : value;
    }
  }
}
