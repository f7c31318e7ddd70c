package dev.segno.generator;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.UncheckedException;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.generator.EachDelimiter;
import dev.segno.internal.generator.GeneratorRun;
import dev.segno.internal.generator.Yield;
import dev.segno.internal.generator.YieldKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A recipe for a lazy sequence: each {@link #iterator} or {@link #stream} starts it afresh.
 *
 * <p>Nothing runs before the first {@code hasNext()}, and nothing runs ahead of the element that
 * was asked for. Cleanups run when the body ends or fails, or when its cursor or stream is closed.
 * A for-each loop that ends early closes nothing, so use try-with-resources if the body holds any.
 */
public final class Generator<T extends @Nullable Object> implements Iterable<T> {
  private final Fn<Sink<T>, ? extends Expr<?>> body;

  private Generator(Fn<Sink<T>, ? extends Expr<?>> body) {
    this.body = body;
  }

  /** Where a generator's body puts its elements. It is valid only inside that body. */
  public interface Sink<T extends @Nullable Object> {
    /** Hands over one element, and waits until the next is asked for. */
    @CheckReturnValue
    Expr<@Nullable Void> yield(T value);

    /** Yields each of {@code values}. A generator's elements cost the same at any nesting depth. */
    @CheckReturnValue
    Expr<@Nullable Void> yieldAll(Iterable<? extends T> values);
  }

  /**
   * One run of a generator, for one thread at a time. A failure comes out of the call that met it,
   * a checked one inside {@link UncheckedException}, and ends the cursor.
   */
  public interface Cursor<T extends @Nullable Object> extends Iterator<T>, AutoCloseable {
    /** Ends the run, and runs its pending cleanups. It does nothing the second time. */
    @Override
    void close();
  }

  /** A generator of the elements that {@code body} yields to its sink. */
  public static <T extends @Nullable Object> Generator<T> of(Fn<Sink<T>, ? extends Expr<?>> body) {
    return new Generator<>(Objects.requireNonNull(body, "body"));
  }

  /** Starts a run. Parameters that the body does not bind are read from whoever advances it. */
  @Override
  public Cursor<T> iterator() {
    YieldKey key = YieldKey.ofGenerator(body);
    return new GeneratorCursor<>(new GeneratorRun(key), into(new YieldingSink<>(new Yield(key))));
  }

  /** Starts a run as a sequential stream. Closing the stream closes the cursor. */
  public Stream<T> stream() {
    Cursor<T> cursor = iterator();
    return StreamSupport.stream(new CursorSpliterator<>(cursor), false).onClose(cursor::close);
  }

  /**
   * Starts a run as an ordered spliterator that never splits, so that nothing is read ahead. The
   * run is closed if it is read to its end or an action throws. If the reader may stop early, use
   * {@link #stream} in a try-with-resources statement.
   *
   * @return a spliterator over a fresh run of this generator
   */
  @Override
  public Spliterator<T> spliterator() {
    return new CursorSpliterator<>(iterator());
  }

  /** Runs it to its end, and gives the elements as an unmodifiable list. */
  public List<T> toList() {
    List<T> elements = new ArrayList<>();
    forEach(elements::add);
    return Collections.unmodifiableList(elements);
  }

  /** Runs it to its end, and closes it if {@code action} throws. */
  @Override
  public void forEach(Consumer<? super T> action) {
    try (Cursor<T> cursor = iterator()) {
      cursor.forEachRemaining(action);
    }
  }

  /**
   * Runs it inside the current program, so that its effects and waits pass through. The consumer
   * runs outside the generator's bindings and handlers, and its failure closes the generator.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> each(Fn<? super T, ? extends Expr<?>> consumer) {
    Fn<@Nullable Object, @Nullable Object> untyped = Casts.untyped(consumer, "consumer");
    return PrimitiveExpr.of(
        machine -> {
          YieldKey key = YieldKey.ofGenerator(body);
          machine.enter(new EachDelimiter(key, untyped));
          return into(new YieldingSink<>(new Yield(key)));
        });
  }

  /** The body, yielding to {@code sink}. */
  Expr<?> into(Sink<T> sink) {
    return DeferExpr.calling(() -> body.apply(sink), "The body of a generator");
  }
}
