package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Continuation;
import dev.segno.ContinuationViolation;
import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import dev.segno.test.support.Recipes;
import dev.segno.test.support.Threads;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Immutable things are used from many threads at once. */
class SharingTest {
  private static final int THREADS = 6;
  private static final int TURNS = 2000;

  private final Parameter<Integer> step = Parameter.of("step", 0);
  private final State<Integer> total = State.named("total");
  private final Effect<Void, Integer> ask = Effect.named("ask");
  private final Expr<Integer> sumOfAnswers =
      Expr.range(0, TURNS, turn -> ask.perform().flatMap(n -> total.update(sum -> sum + n)))
          .then(total.read());

  private void assertEachThreadGetsItsOwnSum(Expr<?> shared) throws Exception {
    List<Object> sums = Threads.together(THREADS, number -> step.getWith(number, shared::run));
    assertThat(sums)
        .isEqualTo(IntStream.range(0, THREADS).mapToObj(number -> number * TURNS).toList());
  }

  @Test
  void oneExprAndHandler() throws Exception {
    Handler<Integer, Integer> handler =
        Handler.<Integer>identity().control(ask, (none, k) -> step.read().flatMap(k::resume));
    assertEachThreadGetsItsOwnSum(handler.handle(total.with(0, sumOfAnswers)));
  }

  @Test
  void oneContinuationWithItsStateHandlersAndLookupCaches() throws Exception {
    Parking<Void> parking = new Parking<>();
    MarkKey<Integer> noise = MarkKey.named("noise");
    AtomicInteger cleanups = new AtomicInteger();
    Expr<Integer> body = parking.here().then(sumOfAnswers);
    for (int i = 0; i < 500; i++) {
      body = noise.with(i, body.map(sum -> sum));
    }
    body = Handler.<Integer>identity().answer(ask, none -> step.read()).handle(total.with(0, body));

    assertEachThreadGetsItsOwnSum(
        parking.run(body.ensuring(Expr.exec(cleanups::incrementAndGet))).resume(null));
    assertThat(cleanups).hasValue(THREADS);
  }

  @Test
  void oneContinuationInTheMiddleOfALoopOverAnIterator() throws Exception {
    Parking<Integer> parking = new Parking<>();
    List<Integer> items = IntStream.range(0, TURNS).boxed().toList();
    Expr<Object> rest =
        parking.run(Expr.traverse(items, n -> n == 0 ? parking.here() : Expr.of(n))).resume(0);
    assertThat(Threads.together(THREADS, number -> rest.run())).containsOnly(items);
  }

  @Test
  void oneGenerator() throws Exception {
    Generator<Integer> numbers = Recipes.oneTo(TURNS);
    assertThat(Threads.together(THREADS, number -> numbers.toList()))
        .containsOnly(IntStream.rangeClosed(1, TURNS).boxed().toList());
  }

  @Test
  void onePausedEngine() throws Exception {
    Expr<Integer> program =
        Handler.<Integer>identity()
            .answer(ask, none -> Expr.of(1))
            .handle(total.with(0, sumOfAnswers));
    Engine<Integer> paused = ((Engine.Paused<Integer>) Engine.of(program).run(500)).rest();
    assertThat(
            Threads.together(
                THREADS, number -> ((Engine.Finished<Integer>) paused.run(Long.MAX_VALUE)).value()))
        .containsOnly(TURNS);
  }

  @Test
  void ofRacingResumesAndDiscardsOneReleasesTheResource() throws Exception {
    for (int round = 0; round < 100; round++) {
      Events events = new Events();
      Parking<Void> parking = new Parking<>();
      Continuation<Void, Object> rest =
          parking.run(events.resource("r", parking.here().then(events.log("use"))));
      Expr<Object> resume = rest.resume(null).catching(ContinuationViolation.class, Expr::of);
      Threads.together(3, number -> (number == 0 ? rest.discard() : resume).run());
      assertThat(events.toString()).isIn("+r -r", "+r use -r");
    }
  }
}
