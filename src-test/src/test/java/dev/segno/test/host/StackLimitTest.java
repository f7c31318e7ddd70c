package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.NEVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.fiber.ThreadLocals;
import dev.segno.generator.Generator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Uses the library at every depth near the end of the JVM stack. Each use gives the right value or
 * throws {@link StackOverflowError}. None hangs, and none leaves anything on the thread.
 */
class StackLimitTest {
  private static final Parameter<Integer> P = Parameter.of("p", 0);
  private static final ThreadLocal<Integer> LOCAL = new ThreadLocal<>();
  private static final Expr<Integer> SEVEN = Expr.call(() -> 7);
  private static final Generator<Integer> ONE = Generator.of(out -> out.yieldAll(List.of(7)));
  private static final int SUCCESSES_WANTED = 50;

  private final Object[] outcomes = new Object[20_000];
  private int tries;
  private int successes;

  private static <T> T onSmallStack(Callable<T> code) throws Exception {
    FutureTask<T> task = new FutureTask<>(code);
    Thread thread = new Thread(null, task, "small stack", 256 << 10);
    thread.setDaemon(true);
    thread.start();
    return task.get(1, TimeUnit.MINUTES);
  }

  /** Recurses to the limit, and tries {@code use} at each depth on the way back, making no call. */
  private void descend(Supplier<?> use) {
    try {
      descend(use);
    } catch (StackOverflowError expected) {
      // This is the deepest frame.
    }
    if (successes < SUCCESSES_WANTED) {
      try {
        outcomes[tries] = use.get();
        successes++;
      } catch (Throwable failure) {
        outcomes[tries] = failure;
      }
      tries++;
    }
  }

  /** What each try gave, unless it overflowed. */
  private List<Object> sweep(Supplier<?> use) throws Exception {
    assertThat(use.get()).isNotNull(); // A class whose initializer overflows is lost for good.
    String left =
        onSmallStack(
            () -> {
              descend(use);
              return P.get() + " " + LOCAL.get() + " " + SEVEN.run();
            });
    assertThat(left).isEqualTo("0 null 7");
    assertThat(tries).isGreaterThan(successes);
    return Stream.of(outcomes).limit(tries).filter(outcome -> !isOverflow(outcome)).toList();
  }

  private static boolean isOverflow(Object outcome) {
    return outcome instanceof StackOverflowError
        || (outcome instanceof Throwable wrapper && isOverflow(wrapper.getCause()));
  }

  private static Named<Supplier<?>> running(String name, Expr<?> program) {
    return Named.of(name, program::run);
  }

  private static Expr<Integer> woven() {
    try {
      return Expr.of(SEVEN.await());
    } finally {
      Expr.unit().await();
    }
  }

  private static int first(Generator<Integer> generator) {
    try (Generator.Cursor<Integer> cursor = generator.iterator()) {
      return cursor.next();
    }
  }

  static Stream<Named<Supplier<?>>> uses() {
    Expr<Integer> caught =
        Expr.<Integer>raise(new IllegalStateException())
            .named("n")
            .catching(IllegalStateException.class, e -> SEVEN);
    Generator<Integer> forking =
        Generator.of(out -> Fiber.fork(NEVER).then(Fiber.pause()).then(out.yield(7)));
    return Stream.of(
        running("a call", SEVEN),
        running("a binding", P.with(7, Expr.call(P::get))),
        running("a bound thread-local", ThreadLocals.with(LOCAL, 7, Expr.call(LOCAL::get))),
        running("a cleanup", SEVEN.ensuring(Expr.unit())),
        running("a caught failure", caught),
        running("a woven method", woven()),
        running("a nested run", P.with(7, Expr.call(P.read()::run))),
        running("a join", Fiber.fork(Fiber.pause().then(SEVEN)).flatMap(Fiber::join)),
        running("a race", Fiber.<Integer>race(List.of(NEVER.then(SEVEN), SEVEN))),
        running("a timeout", Fiber.timeout(LONG, SEVEN)),
        running("a mutex", Mutex.named("shared").withLock(SEVEN)),
        Named.of("a binding in Java", () -> P.getWith(7, P::get)),
        Named.of("a cursor", () -> first(ONE)),
        Named.of("a cursor with fibers", () -> first(forking)),
        Named.of("a direct executor", () -> SEVEN.runAsync(Runnable::run).join()),
        Named.of(
            "fibers on a direct executor",
            () -> Fiber.fork(SEVEN).flatMap(Fiber::join).runAsync(Runnable::run).join()));
  }

  @ParameterizedTest
  @MethodSource("uses")
  void givesItsValueOrOverflows(Supplier<?> use) throws Exception {
    assertThat(sweep(use)).containsOnly(7);
  }

  @Test
  void aSendNearTheLimitLeavesNoReceiverWaiting() throws Exception {
    Channel<Integer> channel = Channel.bounded(0);
    List<CompletableFuture<?>> receivers = new ArrayList<>();
    for (int i = 0; i < 2_000; i++) {
      receivers.add(channel.receive().runAsync(Runnable::run));
    }
    assertThat(sweep(channel.send(1).thenReturn(7)::run)).containsOnly(7);
    channel.close().run();
    for (CompletableFuture<?> receiver : receivers) {
      assertThat(
              receiver
                  .handle((value, failure) -> failure == null || isOverflow(failure))
                  .get(1, TimeUnit.MINUTES))
          .isTrue();
    }
  }

  private static Expr<Void> yieldFrom(int low, int high, Generator.Sink<Integer> out) {
    if (low < high) {
      int middle = (low + high) / 2;
      yieldFrom(low, middle, out).await();
      out.yield(middle).await();
      yieldFrom(middle + 1, high, out).await();
    }
    return Expr.unit();
  }

  /** The cursors are past their first elements, so each would take the short way to its next. */
  @Test
  void aCursorThatOverflowsHalfwayGivesNoWrongElement() throws Exception {
    int length = 64;
    int readBefore = 15;
    Generator<Integer> numbers = Generator.of(out -> yieldFrom(0, length, out));
    List<List<Object>> rests = new ArrayList<>();
    onSmallStack(
        () -> {
          List<Generator.Cursor<Integer>> cursors = new ArrayList<>();
          for (int i = 0; i < 2_000; i++) {
            cursors.add(numbers.iterator());
            for (int read = 0; read < readBefore; read++) {
              cursors.get(i).next();
            }
          }
          descend(() -> cursors.get(tries).hasNext());
          for (Generator.Cursor<Integer> cursor : cursors.subList(0, tries)) {
            rests.add(restOf(cursor));
          }
          return null;
        });
    List<Integer> whole = IntStream.range(readBefore, length).boxed().toList();
    assertThat(tries).isGreaterThan(successes);
    for (int i = 0; i < tries; i++) {
      if (isOverflow(outcomes[i])) {
        // It goes on where it was, or raises the overflow, or has ended with that.
        assertThat(rests.get(i)).isIn(whole, List.of("overflow"), List.of());
      } else {
        assertThat(rests.get(i)).isEqualTo(whole);
      }
    }
  }

  private static List<Object> restOf(Generator.Cursor<Integer> cursor) {
    List<Object> rest = new ArrayList<>();
    try {
      cursor.forEachRemaining(rest::add);
    } catch (StackOverflowError raisedLater) {
      rest.add("overflow");
    }
    return rest;
  }

  private static int withRun(int n) {
    return SEVEN.run() + withRun(n + 1);
  }

  private static int withGenerator(int n) {
    int sum = 0;
    for (int child : ONE) {
      sum += withGenerator(n + child);
    }
    return sum;
  }

  private static Expr<Integer> nestedOnDirectExecutor() {
    return Expr.fromStage(() -> nestedOnDirectExecutor().runAsync(Runnable::run));
  }

  private static int joinedOnDirectExecutor() {
    return Expr.call(StackLimitTest::joinedOnDirectExecutor).runAsync(Runnable::run).join();
  }

  @Test
  void endlessRecursionInJavaOverflows() throws Exception {
    List<Callable<Integer>> runaways =
        List.of(
            () -> withRun(0),
            () -> withGenerator(0),
            nestedOnDirectExecutor()::run,
            StackLimitTest::joinedOnDirectExecutor);
    for (Callable<Integer> runaway : runaways) {
      assertThatThrownBy(() -> onSmallStack(runaway))
          .hasRootCauseInstanceOf(StackOverflowError.class);
    }
  }
}
