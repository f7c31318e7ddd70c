package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.generator.Generator;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What every operator promises, whatever it does to the elements. */
@ParameterizedClass
@EnumSource(Operator.class)
class OperatorContractTest {
  private static final Parameter<Integer> LEVEL = Parameter.of("level", 1);

  private final Events events = new Events();
  private final Operator operator;

  OperatorContractTest(Operator operator) {
    this.operator = operator;
  }

  private Generator<Integer> file() {
    return operator.on(
        Generator.of(
            out ->
                events.resource("file", Expr.range(1, 4, n -> events.log(n).then(out.yield(n))))));
  }

  @Test
  void nothingRunsAheadAndClosingTheCursorClosesTheSource() {
    try (Generator.Cursor<Integer> cursor = file().iterator()) {
      assertThat(events).hasToString("");
      assertThat(List.of(cursor.next(), cursor.next())).containsExactly(1, 2);
      assertThat(events).hasToString("+file 1 2");
    }
    assertThat(events).hasToString("+file 1 2 -file");
  }

  @Test
  void eachReadingStartsAfresh() {
    Generator<Integer> file = file();
    assertThat(file.toList()).containsExactly(1, 2, 3).isEqualTo(file.collect().run());
    assertThat(events).hasToString("+file 1 2 3 -file +file 1 2 3 -file");
  }

  @Test
  void aLimitAfterItClosesTheSourceBeforeTheProgramGoesOn() {
    file().limit(1).collect().flatMap(events::log).run();
    assertThat(events).hasToString("+file 1 -file [1]");
  }

  @Test
  void aWovenLoopThatBreaksClosesTheSource() {
    Expr.defer(
            () -> {
              for (int n : file()) {
                events.log("got:" + n).await();
                if (n == 2) {
                  break;
                }
              }
              return events.log("after");
            })
        .run();
    assertThat(events).hasToString("+file 1 got:1 2 got:2 -file after");
  }

  @Test
  void aFailureOfTheConsumerClosesTheSource() {
    IOException failure = new IOException();
    assertThatThrownBy(file().each(n -> Expr.raise(failure))::runChecked).isSameAs(failure);
    assertThat(events).hasToString("+file 1 -file");
  }

  @Test
  void aJumpOutOfTheConsumerClosesTheSource() {
    Expr<Integer> first = Control.callCC(found -> file().each(found::jump).thenReturn(0));
    assertThat(first.run()).isEqualTo(1);
    assertThat(events).hasToString("+file 1 -file");
  }

  @Test
  void aFailureOfTheSourceComesAfterItsElements() {
    IOException failure = new IOException();
    Generator<Integer> failing = Generator.of(out -> out.yield(1).then(Expr.raise(failure)));
    assertThatThrownBy(operator.on(failing).each(events::log)::runChecked).isSameAs(failure);
    assertThat(events).hasToString("1");
  }

  @Test
  void aCleanupThatFailsAtAnEarlyEndIsReported() {
    IOException failure = new IOException();
    Generator<Integer> source = Generator.of(out -> out.yield(1).ensuring(Expr.raise(failure)));
    assertThatThrownBy(operator.on(source).limit(1).collect()::runChecked).isSameAs(failure);
  }

  @Test
  void answerClausesAndBindingsReachTheSource() {
    Effect<Void, Integer> ask = Effect.named("ask");
    Generator<Integer> asking =
        Generator.of(out -> ask.perform().flatMap(n -> out.yieldAll(List.of(n, LEVEL.get()))));
    Expr<List<Integer>> answered =
        Handler.<List<Integer>>identity()
            .answer(ask, none -> Expr.of(7))
            .handle(operator.on(asking).collect());
    assertThat(LEVEL.with(8, answered).run()).containsExactly(7, 8);
  }

  @Test
  void theSourcesBindingsDoNotLeak() {
    Generator<Integer> binding = Generator.of(out -> LEVEL.with(9, out.yield(5)));
    assertThat(operator.on(binding).map(n -> n * LEVEL.get()).toList()).containsExactly(5);
  }

  @Test
  void aWaitLetsOtherFibersRunAndCanBeCancelled() {
    Channel<Integer> channel = Channel.bounded(0);
    Expr<Integer> next = channel.receive().map(n -> n.orElseThrow());
    Generator<Integer> live =
        Generator.of(
            out -> events.resource("in", Expr.range(0, 9, turn -> next.flatMap(out::yield))));
    Channel<Integer> seen = Channel.bounded(0);
    Fiber.fork(operator.on(live).each(seen::send))
        .flatMap(
            reader ->
                channel.send(4).then(seen.receive()).flatMap(events::log).then(reader.cancel()))
        .run();
    assertThat(events).hasToString("+in Optional[4] -in");
  }

  @Test
  void theSourceKeepsItsMutexAcrossYields() {
    Mutex mutex = Mutex.named("source");
    Generator<Integer> locked = Generator.of(out -> mutex.withLock(out.yieldAll(List.of(1, 2, 3))));
    Expr<List<Integer>> some = operator.on(locked).limit(2).collect();
    assertThat(some.then(operator.on(locked).collect()).run()).containsExactly(1, 2, 3);
  }

  @Test
  void aSecondResumptionOfTheConsumerSeesTheSameElementsOrIsRefused() {
    Generator<Integer> source = operator.on(Generator.from(List.of(1, 2)));
    Expr<List<List<Integer>>> signs =
        Choice.all(Expr.traverse(source, n -> Choice.flip().map(plus -> plus ? n : -n)));
    if (operator.isMultiShot) {
      assertThat(signs.run()).hasToString("[[1, 2], [1, -2], [-1, 2], [-1, -2]]");
    } else {
      assertThatThrownBy(signs::run).isInstanceOf(ContinuationViolation.class);
    }
  }

  @Test
  void aLongSourceTakesNoFrames() {
    Generator<Integer> many = Generator.of(out -> Expr.range(1, 5_001, out::yield));
    Expr<List<Integer>> last = operator.on(many).skip(4_999).collect();
    assertThat(Control.maxDepth().with(200L, last).run()).containsExactly(5_000);
  }
}
