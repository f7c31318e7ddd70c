package dev.segno.generator;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.ContinuationViolation;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.UncheckedException;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.generator.EachDelimiter;
import dev.segno.internal.generator.Yield;
import dev.segno.internal.generator.YieldKey;
import dev.segno.internal.support.LeakWarning;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A lazy sequence whose elements come from a program, which pauses at each {@code yield}.
 *
 * <pre>{@code
 * Generator<Integer> naturals = Generator.of(out -> {
 *   for (int n = 1; ; n++) {
 *     out.yield(n).await();
 *   }
 * });
 * naturals.filter(n -> n % 2 == 1).map(n -> n * n).limit(3).toList(); // => [1, 9, 25]
 * }</pre>
 *
 * <p>A generator is an immutable recipe, and each reading starts its body afresh. Nothing runs
 * before the first element is asked for. The body's cleanups run when the body ends or fails, or
 * when the reader closes it. In plain Java, a for-each loop that ends early closes nothing: put
 * {@link #iterator} or {@link #stream} in a try-with-resources statement.
 *
 * <p>Inside a program, read a generator with {@link #each}, {@link #collect} or {@link #reading},
 * so that its effects reach the program's handlers and its waits block no thread.
 *
 * <p>An operator closes its sources however it ends. A function given to an operator runs outside
 * the source, so the source cannot catch the function's failure. Every method throws {@link
 * NullPointerException} at once for a null argument. Elements may be null.
 *
 * @param <T> the type of the elements
 */
public final class Generator<T extends @Nullable Object> implements Iterable<T> {
  private final Fn<Sink<T>, ? extends Expr<?>> body;

  /** The user's object at the start of the chain of operators, whose class messages name. */
  private final Object origin;

  private Generator(Fn<Sink<T>, ? extends Expr<?>> body, Object origin) {
    this.body = body;
    this.origin = origin;
  }

  /**
   * Where a generator's body puts its elements. A yield outside that body, in another fiber, or in
   * a cleanup of a generator that is being closed raises {@link ControlException}.
   *
   * @param <T> the type of the elements
   */
  public interface Sink<T extends @Nullable Object> {
    /**
     * Hands one element to the reader.
     *
     * @param value the element, which may be null
     * @return a program that yields the element, and ends when the reader asks for the next
     */
    @CheckReturnValue
    Expr<@Nullable Void> yield(T value);

    /**
     * Hands several elements to the reader, one at a time. The elements of another generator cost
     * the same at any depth of nesting.
     *
     * @param values the elements, which are read only as the reader asks for them
     * @return a program that yields them all, and raises what reading them raises
     */
    @CheckReturnValue
    Expr<@Nullable Void> yieldAll(Iterable<? extends T> values);
  }

  /**
   * One run of a generator, which plain Java advances on its own thread.
   *
   * <p>A failure of the body comes out of {@code hasNext} or {@code next}, a checked one inside
   * {@link UncheckedException}, and ends the cursor. Using a cursor from its own body throws {@link
   * ControlException}. A cursor is for one thread at a time.
   *
   * @param <T> the type of the elements
   */
  public interface Cursor<T extends @Nullable Object> extends Iterator<T>, AutoCloseable {
    /**
     * Ends the run and runs its pending cleanups. A second call does nothing. The failure of a
     * cleanup is thrown here, a checked one inside {@link UncheckedException}.
     */
    @Override
    void close();
  }

  /**
   * One run of a generator, which a program advances. {@link Generator#reading} gives one.
   *
   * @param <T> the type of the elements
   */
  public interface Reader<T extends @Nullable Object> {
    /**
     * Runs the generator up to its next element, under the caller's handlers and bindings.
     *
     * <p>The program raises a failure of the generator, and later advances give false. It raises
     * {@link ControlException} if another advance is under way, if a timeout, cancellation or abort
     * cut the last one short, or if the {@code reading} has ended.
     *
     * @return a program that gives true at an element, and false at the end
     */
    @CheckReturnValue
    Expr<Boolean> advance();

    /**
     * Gives the element that the latest {@link #advance} came to.
     *
     * @return that element
     * @throws NoSuchElementException unless the latest advance gave true
     */
    T current();
  }

  /**
   * Makes a generator from a body that yields its elements.
   *
   * <pre>{@code
   * Generator<String> words = Generator.of(out -> out.yield("a").then(out.yield("b")));
   * words.toList(); // => [a, b]
   * }</pre>
   *
   * @param <T> the type of the elements
   * @param body called for each run, with the sink of that run; its program's value is ignored
   * @return a generator that ends when the body's program ends
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Generator<T> of(Fn<Sink<T>, ? extends Expr<?>> body) {
    return new Generator<>(Objects.requireNonNull(body, "body"), body);
  }

  /**
   * Makes a generator of the items of a collection, or of any other {@code Iterable}.
   *
   * @param <T> the type of the elements
   * @param items not copied: each run takes a new iterator, and raises what that throws
   * @return a generator of the items, in their order
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Generator<T> from(Iterable<? extends T> items) {
    Objects.requireNonNull(items, "items");
    return items instanceof Generator<?>
        ? Casts.typed(items)
        : new Generator<>(out -> out.yieldAll(items), items);
  }

  /**
   * Makes a generator of what a publisher sends. Each run subscribes when its first element is
   * asked for, and requests one element at a time. A reader that stops early cancels the
   * subscription. The generator raises the failure that the publisher passes to {@code onError}.
   *
   * @param <T> the type of the elements
   * @param publisher may signal on any thread
   * @return a generator that ends when the publisher completes
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Generator<T> fromPublisher(
      Flow.Publisher<? extends T> publisher) {
    Objects.requireNonNull(publisher, "publisher");
    return new Generator<>(out -> PullingSubscriber.read(publisher, out), publisher);
  }

  /**
   * Makes a generator that runs several generators at once, and yields their elements as they come.
   *
   * <pre>{@code
   * Generator<String> slow =
   *     Generator.of(out -> Fiber.sleep(Duration.ofSeconds(1)).then(out.yield("slow")));
   * Generator<String> fast = Generator.from(List.of("fast"));
   * VirtualTime.run(Generator.merge(List.of(slow, fast)).collect()); // => [fast, slow]
   * }</pre>
   *
   * <p>Each source runs in a fiber of its own, and waits at each yield until the reader has taken
   * that element and asked for another. The fibers reach the reader's {@code answer} clauses, but
   * no other clause, prompt or state. If a source fails, the other sources are cancelled and the
   * merged generator raises that failure. A reader that stops early cancels every source.
   *
   * @param <T> the type of the elements
   * @param sources the generators to merge; the list is copied
   * @return a generator that ends when all the sources have ended
   * @throws NullPointerException if the list or one of its generators is null
   */
  @CheckReturnValue
  public static <T extends @Nullable Object> Generator<T> merge(
      List<? extends Generator<? extends T>> sources) {
    List<Generator<? extends T>> copy = new ArrayList<>(Objects.requireNonNull(sources, "sources"));
    copy.forEach(source -> Objects.requireNonNull(source, "an element of sources"));
    return new Generator<>(
        out -> Merging.of(copy, out), copy.isEmpty() ? copy : copy.get(0).origin);
  }

  /**
   * Replaces each element by the result of a function.
   *
   * @param <U> the type of the results
   * @param fn what it throws closes this generator, and is raised to the reader
   * @return a generator of the results
   */
  @CheckReturnValue
  public <U extends @Nullable Object> Generator<U> map(Fn<? super T, ? extends U> fn) {
    return through(new Stage.Map(Casts.untyped(fn, "fn")));
  }

  /**
   * Replaces each element by any number of elements.
   *
   * <pre>{@code
   * Generator.from(List.of(1, 2)).flatMap(n -> List.of(n, -n)).toList(); // => [1, -1, 2, -2]
   * }</pre>
   *
   * @param <U> the type of the new elements
   * @param fn gives a collection or a generator, which may be endless and may wait; what it throws
   *     closes this generator, and is raised to the reader
   * @return a generator of all the new elements, in order
   */
  @CheckReturnValue
  public <U extends @Nullable Object> Generator<U> flatMap(
      Fn<? super T, ? extends Iterable<? extends U>> fn) {
    Objects.requireNonNull(fn, "fn");
    String nullResult = "The function given to flatMap returned null. Return List.of() for none.";
    return derived(
        out ->
            each(element -> out.yieldAll(Objects.requireNonNull(fn.apply(element), nullResult))));
  }

  /**
   * Runs a program for each element, several at a time, and yields their results in the order of
   * the elements.
   *
   * <pre>{@code
   * Generator<Integer> squares =
   *     Generator.from(List.of(3, 1, 2))
   *         .mapConcurrent(2, n -> Fiber.sleep(Duration.ofSeconds(n)).thenReturn(n * n));
   * VirtualTime.run(squares.collect()); // => [9, 1, 4]
   * }</pre>
   *
   * <p>At most {@code limit} elements are between being read and being handed on. Each has a fiber,
   * which reads the element from this generator and then runs its program. Those fibers reach the
   * reader's {@code answer} clauses, but no other clause, prompt or state.
   *
   * <p>A failure is raised in its place in the order, after the results before it, and cancels the
   * programs after it. A reader that stops early cancels those that are running.
   *
   * @param <U> the type of the results
   * @param limit how many programs may run at once
   * @param fn gives the program for an element
   * @return a generator of the results
   * @throws IllegalArgumentException if {@code limit} is less than 1
   */
  @CheckReturnValue
  public <U extends @Nullable Object> Generator<U> mapConcurrent(
      int limit, Fn<? super T, ? extends Expr<? extends U>> fn) {
    requireAtLeast(1, limit, "mapConcurrent: the limit");
    Objects.requireNonNull(fn, "fn");
    return derived(
        out -> reading(reader -> new ConcurrentMapping<T, U>(limit, fn, reader, out).run()));
  }

  /**
   * Keeps the elements that pass a test.
   *
   * @param keep what it throws closes this generator, and is raised to the reader
   * @return a generator of the elements for which {@code keep} is true
   */
  @CheckReturnValue
  public Generator<T> filter(Predicate<? super T> keep) {
    return through(new Stage.Filter(Casts.typed(Objects.requireNonNull(keep, "keep"))));
  }

  /**
   * Ends before the first element that fails a test, and closes this generator there.
   *
   * @param keep what it throws closes this generator, and is raised to the reader
   * @return a generator of the leading elements for which {@code keep} is true
   */
  @CheckReturnValue
  public Generator<T> takeWhile(Predicate<? super T> keep) {
    return through(new Stage.TakeWhile(Casts.typed(Objects.requireNonNull(keep, "keep"))));
  }

  /**
   * Ends after some elements, and closes this generator without running it any further.
   *
   * @param count the most elements to yield; with 0, this generator never starts
   * @return a generator of the first {@code count} elements
   * @throws IllegalArgumentException if {@code count} is negative
   */
  @CheckReturnValue
  public Generator<T> limit(long count) {
    requireAtLeast(0, count, "limit: the count");
    return count == 0 ? derived(out -> Expr.unit()) : through(new Stage.Limit(count));
  }

  /**
   * Drops the first elements, which this generator still has to produce.
   *
   * @param count how many elements to drop
   * @return a generator of the remaining elements
   * @throws IllegalArgumentException if {@code count} is negative
   */
  @CheckReturnValue
  public Generator<T> skip(long count) {
    requireAtLeast(0, count, "skip: the count");
    return through(new Stage.Skip(count));
  }

  /**
   * Groups the elements into lists. If this generator fails, the unfinished list is dropped.
   *
   * <pre>{@code
   * Generator.from(List.of(1, 2, 3)).chunks(2).toList(); // => [[1, 2], [3]]
   * }</pre>
   *
   * @param size the length of each list; the last may be shorter, but is never empty
   * @return a generator of unmodifiable lists
   * @throws IllegalArgumentException if {@code size} is less than 1
   */
  @CheckReturnValue
  public Generator<List<T>> chunks(int size) {
    requireAtLeast(1, size, "chunks: the size");
    return derived(out -> Gathering.chunks(this, size, out));
  }

  /**
   * Reads this generator and another side by side, and combines their elements in pairs.
   *
   * <pre>{@code
   * Generator<String> letters = Generator.from(List.of("a", "b", "c"));
   * letters.zip(Generator.from(List.of(1, 2)), (s, n) -> s + n).toList(); // => [a1, b2]
   * }</pre>
   *
   * <p>This generator is read first, so it produces one element that is not used if {@code other}
   * is the shorter. A failure of either generator, or of {@code combine}, closes both.
   *
   * @param <U> the type of the other generator's elements
   * @param <V> the type of the results
   * @param other gives the second element of each pair
   * @param combine makes the result for a pair
   * @return a generator that ends with the shorter of the two
   */
  @CheckReturnValue
  public <U extends @Nullable Object, V extends @Nullable Object> Generator<V> zip(
      Generator<U> other, Fn2<? super T, ? super U, ? extends V> combine) {
    Objects.requireNonNull(other, "other");
    Objects.requireNonNull(combine, "combine");
    return derived(out -> other.reading(second -> pairWith(second, combine, out)));
  }

  private <U extends @Nullable Object, V extends @Nullable Object> Expr<?> pairWith(
      Reader<U> second, Fn2<? super T, ? super U, ? extends V> combine, Sink<V> out) {
    Fn2<T, Boolean, Expr<@Nullable Void>> pair =
        (first, found) -> found ? out.yield(combine.apply(first, second.current())) : Stopping.STOP;
    return Stopping.allowedIn(
        each(first -> second.advance().flatMap(found -> pair.apply(first, found))));
  }

  /**
   * Runs this generator inside the current program, and runs a consumer for each element.
   *
   * <pre>{@code
   * Generator<String> names = Generator.from(List.of("Ada", "Grace"));
   * names.each(name -> Expr.exec(() -> System.out.println(name))).run();
   * }</pre>
   *
   * <p>The generator's effects reach the program's handlers, and its waits let other fibers run.
   * The consumer runs outside the generator's own bindings and handlers. If the consumer fails or
   * aborts, the generator is closed.
   *
   * @param consumer gives the program to run for an element
   * @return a program that ends with the generator, and raises what it or the consumer raises
   */
  @CheckReturnValue
  public Expr<@Nullable Void> each(Fn<? super T, ? extends Expr<?>> consumer) {
    Fn<@Nullable Object, @Nullable Object> untyped = Casts.untyped(consumer, "consumer");
    return PrimitiveExpr.of(
        machine -> {
          YieldKey key = newKey();
          machine.enter(new EachDelimiter(key, untyped));
          return into(YieldingSink.of(new Yield(key)));
        });
  }

  /**
   * Runs this generator to its end inside the current program, and gathers the elements. Its
   * effects reach the program's handlers, and its waits let other fibers run.
   *
   * @return a program that gives an unmodifiable list, and raises what the generator raises
   */
  @CheckReturnValue
  public Expr<List<T>> collect() {
    return Gathering.all(this);
  }

  /**
   * Lends a program a reader, with which the program advances this generator when it chooses.
   *
   * <pre>{@code
   * Expr<String> header = Generator.from(List.of("name", "Ada")).reading(lines -> {
   *   return Expr.of(lines.advance().await() ? lines.current() : "no header");
   * });
   * header.run(); // => name
   * }</pre>
   *
   * <p>The reader is a resource, as in {@link Expr#using}: the generator is closed however the body
   * ends, and a continuation that enters the body after that raises {@link ContinuationViolation}.
   *
   * @param <R> the type of the body's value
   * @param body gives the program that uses the reader
   * @return a program that gives the body's value, and raises what the body or a cleanup raises
   */
  @CheckReturnValue
  public <R extends @Nullable Object> Expr<R> reading(
      Fn<Reader<T>, ? extends Expr<? extends R>> body) {
    return GeneratorReader.reading(this, Objects.requireNonNull(body, "body"));
  }

  /**
   * Makes a publisher that runs this generator afresh for each subscriber.
   *
   * <p>The generator is advanced only while the subscriber has demand, so finding its end takes one
   * request beyond the last element. It sees the parameter bindings of the caller of {@code
   * subscribe}, but no handler. Cancelling the subscription cancels the generator, even in a wait.
   *
   * <p>{@code onError} gets the generator's failure, a {@link NullPointerException} for a null
   * element, or the executor's refusal. The cleanups run before that signal or {@code onComplete}.
   *
   * @param executor runs the generator and calls the subscriber; no thread waits for demand
   * @return a publisher that follows the Reactive Streams specification
   */
  @CheckReturnValue
  public Flow.Publisher<T> toPublisher(Executor executor) {
    return new GeneratorSubscription.Publisher<>(
        this, Objects.requireNonNull(executor, "executor"));
  }

  /**
   * Starts a run for plain Java to advance. The body sees the parameters of whoever advances the
   * cursor, but no handler, and a wait in the body blocks the thread.
   *
   * @return a cursor, which must be closed unless it is read to its end or fails
   */
  @Override
  public Cursor<T> iterator() {
    return new GeneratorCursor<>(this);
  }

  /**
   * Starts a run as a sequential stream. A failure of the body comes out of the terminal operation,
   * a checked one inside {@link UncheckedException}. A wait in the body blocks the thread.
   *
   * @return a stream, which must be closed if it may stop early, as with {@code findFirst}
   */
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

  /**
   * Runs this generator to its end on this thread. Inside a program, use {@link #collect}.
   *
   * @return the elements, as an unmodifiable list
   * @throws UncheckedException around a checked failure of the body; others are thrown as they are
   */
  public List<T> toList() {
    List<T> elements = new ArrayList<>();
    forEach(elements::add);
    return Collections.unmodifiableList(elements);
  }

  /**
   * Runs this generator to its end on this thread. Inside a program, use {@link #each}.
   *
   * @param action called with each element; if it throws, the generator is closed
   * @throws UncheckedException around a checked failure of the body; others are thrown as they are
   */
  @Override
  public void forEach(Consumer<? super T> action) {
    Objects.requireNonNull(action, "action");
    try (Cursor<T> cursor = iterator()) {
      cursor.forEachRemaining(action);
    }
  }

  /** Names the class that the generator came from. It runs nothing. */
  @Override
  public String toString() {
    return "generator from " + LeakWarning.authorOf(origin);
  }

  /** The key that the yields of one run look for. */
  YieldKey newKey() {
    return YieldKey.ofGenerator(origin);
  }

  /** The body, yielding to {@code sink}. */
  Expr<?> into(Sink<T> sink) {
    return DeferExpr.calling(() -> body.apply(sink), "The body of a generator");
  }

  private <U extends @Nullable Object> Generator<U> derived(Fn<Sink<U>, Expr<?>> operator) {
    return new Generator<>(operator, origin);
  }

  private <U extends @Nullable Object> Generator<U> through(Stage stage) {
    return derived(
        body instanceof Pipeline<?> pipeline && pipeline.hasRoom()
            ? pipeline.and(stage)
            : new Pipeline<>(this, stage));
  }

  private static void requireAtLeast(long least, long given, String what) {
    if (given < least) {
      throw new IllegalArgumentException(what + " must be at least " + least + ", not " + given);
    }
  }
}
