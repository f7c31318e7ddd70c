package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.direct.Direct;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import dev.segno.test.support.Threads;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Calls on the JVM stack, and frames that are used again, mean what frames on the heap would. */
@Timeout(120)
class StackTest {
  private static final Parameter<String> NAME = Parameter.of("name", "none");

  private final Events events = new Events();

  static <T> T onSmallStack(Callable<T> code) throws Exception {
    FutureTask<T> task = new FutureTask<>(code);
    new Thread(null, task, "small", 256 * 1024).start();
    return task.get();
  }

  private static Expr<Integer> under(int calls, Expr<Integer> innermost) {
    return Expr.of(calls == 0 ? innermost.await() : under(calls - 1, innermost).await() + 1);
  }

  private Expr<Integer> throughTailCalls(int calls) {
    return Expr.of(calls == 0 ? 0 : tailCall(calls - 1).await() + 1);
  }

  private Expr<Integer> tailCall(int calls) {
    Expr.unit().await();
    return throughTailCalls(calls);
  }

  private static Expr<Integer> nestedRuns(int runs) {
    return under(1000, runs == 0 ? Expr.of(0) : Expr.call(() -> nestedRuns(runs - 1).run()));
  }

  @Test
  void recursionIsAsDeepAsTheHeapAllowsOnASmallStack() throws Exception {
    assertThat(onSmallStack(under(300_000, Expr.of(0))::run)).isEqualTo(300_000);
    assertThat(onSmallStack(throughTailCalls(300_000)::run)).isEqualTo(300_000);
  }

  @Test
  void nestedRunsShareASmallStack() throws Exception {
    for (int calls = 0; calls < 128; calls += 25) {
      Expr<Integer> program = under(calls, Expr.call(() -> nestedRuns(20).run()));
      assertThat(onSmallStack(program::run)).isEqualTo(calls + 21_000);
    }
  }

  @Test
  void callsOnTheStackCountTowardTheLimit() {
    assertThat(Control.maxDepth().with(100L, under(80, Expr.of(0))).run()).isEqualTo(80);
    assertThatThrownBy(Control.maxDepth().with(100L, under(120, Expr.of(0)))::run)
        .isInstanceOf(ContinuationOverflow.class);
  }

  @Test
  void theJvmStackShowsTheCallers() {
    Expr<Integer> callers =
        Expr.call(
            () ->
                StackWalker.getInstance()
                    .walk(
                        all ->
                            (int)
                                all.filter(it -> it.getMethodName().equals("under$woven"))
                                    .count()));
    assertThat(under(3, callers).run() - 3).isEqualTo(4);
  }

  @Test
  void anEngineMakesProgressOnAnyFuel() {
    Engine.Outcome<Integer> outcome = Engine.of(under(50, Expr.of(0))).run(1);
    int runs = 1;
    for (; outcome instanceof Engine.Paused<Integer> paused; runs++) {
      outcome = paused.rest().run(1);
    }
    assertThat(((Engine.Finished<Integer>) outcome).value()).isEqualTo(50);
    assertThat(runs).isGreaterThan(50);
  }

  private static Expr<Void> spinUntil(AtomicBoolean stop) {
    while (!stop.get()) {
      under(3, Expr.of(0)).await();
    }
    return Expr.unit();
  }

  @Test
  void aBusyWovenFiberIsPreempted() {
    AtomicBoolean stop = new AtomicBoolean();
    Fiber.all(List.of(spinUntil(stop), Expr.exec(() -> stop.set(true)))).run();
    assertThat(stop).isTrue();
  }

  /** The pauses make the machine use the frame again before the capture, and after it. */
  private static Expr<Integer> sumAround(Expr<Integer> capturing) {
    int sum = 0;
    for (int i = 1; i <= 8; i++) {
      Fiber.fork(Expr.unit()).await().join().await();
      sum += i == 4 ? capturing.await() : i;
    }
    return Expr.of(sum);
  }

  @Test
  void aFrameThatWasUsedAgainCanStillBeResumedTwice() {
    assertThat(Choice.all(sumAround(Choice.flip().map(heads -> heads ? 100 : 200))).run())
        .containsExactly(132, 232);
  }

  @Test
  void suchAFrameCanBeResumedOnTwoThreadsAtOnce() throws Exception {
    Parking<Integer> parking = new Parking<>();
    parking.run(sumAround(parking.here()));
    assertThat(Threads.together(2, n -> parking.latest().resume(n).run())).containsExactly(32, 33);
  }

  @Test
  void aCopyOfACoroutineDoesNotShareItsFrame() {
    Coroutine<Void, Integer, Void> original =
        Coroutine.of(
            (port, none) -> {
              for (int i = 0; ; i++) {
                port.yield(i).await();
              }
            });
    for (int i = 0; i < 5; i++) {
      original.resume(null);
    }
    Coroutine<Void, Integer, Void> copy = original.copy();
    for (Coroutine<Void, Integer, Void> each : List.of(original, copy)) {
      for (int i = 5; i < 10; i++) {
        assertThat(each.resume(null)).isEqualTo(new Coroutine.Yielded<>(i));
      }
    }
  }

  private static Generator<Integer> upTo(int last, Expr<?> eachTime) {
    return Generator.of(
        out -> {
          for (int i = 1; i <= last; i++) {
            eachTime.await();
            under(2, out.yield(i).thenReturn(0)).await();
            out.yield(-i).await();
          }
          return Expr.unit();
        });
  }

  private static Expr<String> flippingAt(int element, Generator<Integer> numbers) {
    String seen = "";
    for (int number : numbers) {
      seen += number == element ? (Choice.flip().await() ? "H" : "T") : number;
    }
    return Expr.of(seen);
  }

  @Test
  void aLoopThatCallsItsGeneratorOnTheStackCanBeResumedTwice() {
    for (Expr<?> eachTime : List.of(Expr.unit(), Fiber.pause(), Expr.of(1).map(one -> one))) {
      assertThat(Choice.all(flippingAt(-3, upTo(5, eachTime))).run())
          .containsExactly("1-12-23H4-45-5", "1-12-23T4-45-5");
    }
  }

  private Expr<Void> readName() {
    events.add(NAME.get());
    events.add(NAME.read().await());
    return Expr.unit();
  }

  @Test
  void aCursorReadsTheBindingsOfEachReader() {
    Iterator<Integer> cursor = upTo(6, readName()).iterator();
    List<String> expected = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      String name = "reader" + i;
      Runnable twoElements = () -> assertThat(cursor.next()).isEqualTo(-cursor.next());
      if (i % 3 == 2) {
        NAME.with(name, Expr.exec(twoElements::run)).run();
      } else {
        NAME.runWith(name, twoElements);
      }
      expected.addAll(List.of(name, name));
    }
    assertThat(events.words()).isEqualTo(expected);
  }

  @Direct
  private Expr<Integer> guarded(int calls, Expr<Integer> innermost) {
    try {
      return under(calls, innermost);
    } finally {
      events.add(calls);
    }
  }

  @Test
  void anAbortThatMakesNoFramesStillMeetsEachFinally() {
    Effect<Integer, Integer> done = Effect.named("done");
    Expr<Integer> program = under(3, guarded(2, guarded(1, done.perform(7))));
    assertThat(Handler.<Integer>identity().abort(done, Expr::of).handle(program).run())
        .isEqualTo(7);
    assertThat(events).hasToString("1 2");
  }
}
