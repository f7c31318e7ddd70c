package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.segno.Expr;
import dev.segno.generator.Generator;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Flow;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.LongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.reactivestreams.tck.TestEnvironment;
import org.reactivestreams.tck.flow.FlowPublisherVerification;
import org.reactivestreams.tck.flow.FlowSubscriberBlackboxVerification;

/**
 * Runs the Reactive Streams TCK. Its cases are written for TestNG, so they are called directly.
 * They mostly sleep, so they run side by side. An optional case that the TCK would skip fails here.
 */
class ReactiveStreamsTest {
  private static final ExecutorService THREADS = Executors.newCachedThreadPool();

  /** A signal that is due may be slow on a busy machine, and a passing case never waits so long. */
  private static final long SIGNAL_MILLIS = 30_000;

  private static final long SILENCE_MILLIS = 100;

  @AfterAll
  static void stopThreads() {
    THREADS.shutdownNow();
  }

  @TestFactory
  Stream<DynamicTest> toPublisher() {
    return cases(sleep -> new Publishers(sleep, THREADS, numbers -> numbers));
  }

  @TestFactory
  Stream<DynamicTest> toPublisherOnADirectExecutor() {
    return cases(sleep -> new Publishers(sleep, Runnable::run, numbers -> numbers));
  }

  @TestFactory
  Stream<DynamicTest> toPublisherOfFromPublisher() {
    return cases(
        sleep ->
            new Publishers(
                sleep, THREADS, numbers -> Generator.fromPublisher(numbers.toPublisher(THREADS))));
  }

  @TestFactory
  Stream<DynamicTest> theSubscriberOfFromPublisher() {
    return cases(Subscribers::new);
  }

  private static TestEnvironment environment(long sleep) {
    return new TestEnvironment(SIGNAL_MILLIS, SILENCE_MILLIS, sleep);
  }

  private static Stream<DynamicTest> cases(LongFunction<Object> verification) {
    List<DynamicTest> cases =
        Stream.of(verification.apply(0).getClass().getMethods())
            .filter(method -> method.getName().matches("(required|optional|stochastic)_.*"))
            .sorted(Comparator.comparing(Method::getName))
            .map(method -> start(method.getName(), () -> call(method, verification)))
            .toList();
    assertThat(cases).hasSizeGreaterThan(10);
    return cases.stream();
  }

  private static DynamicTest start(String name, Callable<?> code) {
    Future<?> outcome = THREADS.submit(code);
    return dynamicTest(name, () -> outcome.get(2, TimeUnit.MINUTES));
  }

  /**
   * Two checks of the TCK look only once, after a fixed sleep: that for an expected {@code
   * onError}, and that for a collected subscriber. A case that misses one is run again with a
   * longer sleep.
   */
  private static Object call(Method method, LongFunction<Object> verification) throws Exception {
    for (long sleep = SILENCE_MILLIS; ; sleep *= 4) {
      try {
        return method.invoke(verification.apply(sleep));
      } catch (InvocationTargetException failure) {
        boolean wasEarly =
            String.valueOf(failure.getCause()).contains("Expected onError")
                || method.getName().contains("spec313");
        if (!wasEarly || sleep > SIGNAL_MILLIS / 4) {
          throw new AssertionError(failure.getCause());
        }
      }
    }
  }

  private static final class Publishers extends FlowPublisherVerification<Long> {
    private final Executor executor;
    private final UnaryOperator<Generator<Long>> route;

    Publishers(long sleep, Executor executor, UnaryOperator<Generator<Long>> route) {
      super(environment(sleep), sleep);
      this.executor = executor;
      this.route = route;
    }

    @Override
    public Flow.Publisher<Long> createFlowPublisher(long count) {
      Generator<Long> numbers =
          Generator.of(
              out -> Expr.iterate(0L, n -> n < count, n -> out.yield(n).thenReturn(n + 1)));
      return route.apply(numbers).toPublisher(executor);
    }

    /** The TCK expects a failure before any request, and no generator runs that early. */
    @Override
    public Flow.Publisher<Long> createFailedFlowPublisher() {
      return Generator.from(List.of(1L))
          .toPublisher(
              work -> {
                throw new RejectedExecutionException("shut down");
              });
    }
  }

  private static final class Subscribers extends FlowSubscriberBlackboxVerification<Long> {
    Subscribers(long sleep) {
      super(environment(sleep));
    }

    @Override
    public ExecutorService publisherExecutorService() {
      return THREADS;
    }

    @Override
    public Flow.Subscriber<Long> createFlowSubscriber() {
      CompletableFuture<Flow.Subscriber<Long>> made = new CompletableFuture<>();
      Flow.Publisher<Long> publisher = subscriber -> made.complete(narrow(subscriber));
      Future<?> unused = Generator.fromPublisher(publisher).collect().runAsync(Runnable::run);
      return made.join();
    }

    @SuppressWarnings("unchecked") // A subscriber only takes elements.
    private static Flow.Subscriber<Long> narrow(Flow.Subscriber<? super Long> subscriber) {
      return (Flow.Subscriber<Long>) subscriber;
    }

    @Override
    public Long createElement(int element) {
      return (long) element;
    }
  }
}
