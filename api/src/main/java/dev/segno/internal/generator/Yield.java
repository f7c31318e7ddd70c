package dev.segno.internal.generator;

import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Operation;
import dev.segno.core.Primitive;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.internal.control.CapturedContinuation;
import dev.segno.internal.control.SuspendExit;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.OperationExpr;
import org.jspecify.annotations.Nullable;

/**
 * Hands a value to whoever reads one generator or coroutine. There are three ways.
 *
 * <ol>
 *   <li>The definition, {@link ToConsumer}: suspend up to the reader, running the winds in between,
 *       and call the consumer under a {@link PausedGenerator}.
 *   <li>With no wind in between, {@code each} sets the segments aside as they are.
 *   <li>With no wind in between, a cursor pauses its machine as it is. While this yield is the
 *       machine's {@code outlet}, that is known beforehand.
 * </ol>
 *
 * <p>{@code YieldTest} holds the last two to the first, by adding a wind that does nothing.
 */
public final class Yield extends Operation {
  /** The program that yields one value. */
  public static final class Request<T extends @Nullable Object> extends OperationExpr<T> {
    public Request(Yield operation, @Nullable Object operand) {
      super(operation, operand);
    }

    @Override
    protected @Nullable Object applyTo(Machine machine) throws Exception {
      return ((Yield) operation).apply(machine, operand);
    }
  }

  private final YieldKey key;

  /**
   * The run that most yields go to, if a cursor or coroutine reads them. Its copies have to search.
   */
  private final @Nullable GeneratorRun expected;

  public Yield(YieldKey key) {
    this(key, null);
  }

  Yield(YieldKey key, @Nullable GeneratorRun expected) {
    this.key = key;
    this.expected = expected;
  }

  @Override
  public Node apply(Machine machine, @Nullable Object value) {
    if (machine.outlet == this) {
      machine.output = value;
      return Machine.PAUSED;
    }
    return toReader(machine, value);
  }

  private Node toReader(Machine machine, @Nullable Object value) {
    return expected == null ? new SetAside(value) : toRun(machine, value);
  }

  private Node toRun(Machine machine, @Nullable Object value) {
    GeneratorRun cursor = expected.run == machine.host ? expected : GeneratorRun.of(machine, key);
    return cursor != null && cursor.canPauseInPlace()
        ? cursor.pauseWith(value)
        : new SetAside(value);
  }

  /** The outermost segment of the generator. */
  private Segment findReader(Machine machine) {
    GeneratorRun cursor = GeneratorRun.of(machine, key);
    Segment found = cursor != null ? cursor.outermost() : key.findInFiber(machine);
    if (found == null) {
      throw key.misplaced(machine);
    }
    return found;
  }

  private Node consume(
      Machine machine, Segment reader, PausedGenerator paused, @Nullable Object value)
      throws Exception {
    machine.restore(reader.frames, reader.marks, reader.outer);
    machine.enter(paused);
    GeneratorRun cursor = GeneratorRun.of(machine, key);
    return cursor != null
        ? cursor.consume(value)
        : Casts.returned(
            ((EachDelimiter) reader.delimiter).consumer.apply(value),
            "The consumer of a generator");
  }

  /** A yield that has to take segments off the machine. */
  final class SetAside extends Primitive {
    final @Nullable Object value;

    SetAside(@Nullable Object value) {
      this.value = value;
    }

    YieldKey key() {
      return key;
    }

    @Override
    public Kind kind() {
      return Kind.STEP;
    }

    @Override
    public @Nullable Object execute(Machine machine) throws Exception {
      if (machine.noticesInterrupt()) {
        return this;
      }
      Segment reader = findReader(machine);
      if (machine.segment().obstacles == reader.obstacles) {
        return GeneratorLoop.readsAt(reader)
            ? GeneratorLoop.take(machine, reader, key, value)
            : consume(machine, reader, PausedGenerator.inPlace(machine, reader, key), value);
      }
      Slice generator = new Slice(machine, reader.outer, true);
      CapturedContinuation.refuseBarrier(generator, key);
      return new ToConsumer(generator, value).unwind(machine, reader);
    }
  }

  private final class ToConsumer extends SuspendExit {
    private final Slice generator;
    private final @Nullable Object value;

    ToConsumer(Slice generator, @Nullable Object value) {
      super(generator);
      this.generator = generator;
      this.value = value;
    }

    @Override
    protected Segment target(Machine machine) {
      return findReader(machine);
    }

    @Override
    protected Object deliver(Machine machine) throws Exception {
      if (GeneratorLoop.readsAt(machine.segment())) {
        machine.leave();
        return GeneratorLoop.holding(generator, key, value);
      }
      return consume(machine, machine.segment(), PausedGenerator.captured(generator, key), value);
    }
  }

  @Override
  public Node.Kind kind(@Nullable Object operand) {
    return Node.Kind.STEP;
  }

  @Override
  public String describe() {
    return "yield";
  }
}
