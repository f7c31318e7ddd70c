package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;

class OperatorTest {
  private static final Parameter<String> PLACE = Parameter.of("place", "outside");
  private static final Generator<Integer> DIGITS =
      Generator.of(out -> Expr.range(0, 10, out::yield));

  private final Events events = new Events();

  private record Step(
      String name, UnaryOperator<Generator<Integer>> ours, UnaryOperator<Stream<Integer>> model) {}

  private static Step randomStep(Random random) {
    int k = random.nextInt(40);
    return switch (random.nextInt(7)) {
      case 0 -> new Step("map " + k, g -> g.map(n -> n + k), s -> s.map(n -> n + k));
      case 1 ->
          new Step(
              "filter " + k,
              g -> g.filter(n -> n % 9 != k % 9),
              s -> s.filter(n -> n % 9 != k % 9));
      case 2 ->
          new Step("while " + k, g -> g.takeWhile(n -> n != k), s -> s.takeWhile(n -> n != k));
      case 3 -> new Step("limit " + k, g -> g.limit(k), s -> s.limit(k));
      case 4 -> new Step("skip " + k % 3, g -> g.skip(k % 3), s -> s.skip(k % 3));
      case 5 -> new Step("negate", g -> g.map(n -> -n), s -> s.map(n -> -n));
      default ->
          k > 8
              ? new Step("same", g -> g.map(n -> n), s -> s)
              : new Step(
                  "twice",
                  g -> g.flatMap(n -> List.of(n, n)),
                  s -> s.flatMap(n -> Stream.of(n, n)));
    };
  }

  /**
   * A source with a cleanup has its stages run in place. One with a binding takes the definition.
   */
  @Test
  void chainsAgreeWithStreamsAndTheShortcutWithTheDefinition() {
    Random random = new Random(16);
    for (int round = 0; round < 400; round++) {
      Events inPlace = new Events();
      Events defined = new Events();
      Generator<Integer> bare = Generator.of(out -> logged(inPlace, out).ensuring(Expr.unit()));
      Generator<Integer> guarded = Generator.of(out -> PLACE.with("in", logged(defined, out)));
      List<Integer> expected = IntStream.range(0, 30).boxed().toList();
      List<String> names = new ArrayList<>();
      for (int steps = random.nextInt(24); steps > 0; steps--) {
        Step step = randomStep(random);
        names.add(step.name());
        bare = step.ours().apply(bare);
        guarded = step.ours().apply(guarded);
        expected = step.model().apply(expected.stream()).toList();
      }
      for (Generator<Integer> chain : List.of(bare, guarded)) {
        assertThat(chain.toList()).as("%s", names).isEqualTo(expected);
        assertThat(chain.collect().run()).as("%s", names).isEqualTo(expected);
      }
      assertThat(inPlace.words()).as("%s", names).isEqualTo(defined.words());
    }
  }

  private static Expr<Void> logged(Events produced, Generator.Sink<Integer> out) {
    return Expr.range(0, 30, n -> produced.log(n).then(out.yield(n)));
  }

  @Test
  void aLimitReadsNothingBeyondItsLastElementEvenIfThatIsDropped() {
    Generator<Integer> source = Generator.of(out -> logged(events, out));
    assertThat(source.limit(0).toList()).isEmpty();
    assertThat(source.limit(2).filter(n -> n == 0).toList()).containsExactly(0);
    assertThat(events).hasToString("0 1");
  }

  @Test
  void aFunctionRunsOutsideTheSourcesWinds() {
    Generator<Integer> source = Generator.of(out -> events.wind("w", out.yield(1)));
    assertThat(source.filter(n -> !events.words().add("test")).toList()).isEmpty();
    assertThat(events).hasToString(">w <w test >w <w");
  }

  @Test
  void aChainThatContainsItselfCountsEachLevelApart() {
    List<Generator<Integer>> self = new ArrayList<>();
    self.add(
        Generator.<Integer>of(out -> out.yieldAll(List.of(0, 1)).then(out.yieldAll(self.get(0))))
            .skip(1)
            .map(n -> n + 1)
            .limit(20));
    assertThat(self.get(0).toList()).isEqualTo(IntStream.range(2, 22).boxed().toList());
  }

  @Test
  void aFunctionRunsOutsideTheSourcesBindings() {
    Generator<Integer> source =
        Generator.of(
            out ->
                out.yield(1)
                    .then(
                        PLACE.with(
                            "inside", out.yield(2).then(out.yield(3).ensuring(Expr.unit())))));
    assertThat(source.map(n -> PLACE.get()).toList())
        .containsExactly("outside", "outside", "outside");
  }

  @Test
  void theSourceCannotCatchAFunctionsFailure() {
    IOException failure = new IOException();
    Generator<Integer> woven =
        Generator.of(
            out -> {
              try {
                out.yield(1).await();
              } catch (Exception caught) {
                events.add("caught");
              } finally {
                events.add("closed");
              }
              return Expr.unit();
            });
    Generator<Integer> fluent =
        Generator.of(out -> out.yield(1).catching(Exception.class, events::log));
    for (Generator<Integer> source : List.of(woven, fluent, DIGITS)) {
      Generator<Integer> failing =
          source.map(
              n -> {
                throw failure;
              });
      assertThatThrownBy(failing.collect()::runChecked).isSameAs(failure);
    }
    assertThat(events).hasToString("closed");
  }

  @Test
  void aSourceThatIsBeingClosedCannotYield() {
    Generator<Integer> stubborn =
        Generator.of(
            out -> {
              try {
                out.yield(1).await();
              } finally {
                out.yield(2).await();
              }
              return Expr.unit();
            });
    assertThatThrownBy(stubborn.limit(1)::toList).hasMessageContaining("being closed");
    Generator.Cursor<Integer> cursor = stubborn.map(n -> n).iterator();
    assertThat(cursor.next()).isEqualTo(1);
    assertThatThrownBy(cursor::close)
        .isInstanceOf(ControlException.class)
        .hasMessageContainingAll("being closed", OperatorTest.class.getName());
  }

  @Test
  void buildingAYieldCallsNoFunctionAndRunningItTwiceCallsItTwice() {
    Generator<Integer> source =
        Generator.of(
            out -> {
              Expr<Void> unused = out.yield(1);
              Expr<Void> two = out.yield(2);
              return two.then(two);
            });
    assertThat(source.filter(n -> events.words().add("test " + n)).toList()).containsExactly(2, 2);
    assertThat(events).hasToString("test 2 test 2");
  }

  @Test
  void eachResumptionInsideTheSourceHasItsOwnCountsAndChunks() {
    Generator<Integer> signed =
        Generator.of(
            out ->
                Expr.range(
                    1,
                    9,
                    n ->
                        n % 2 == 1
                            ? out.yield(n)
                            : Choice.flip().flatMap(up -> out.yield(up ? n : -n))));
    assertThat(Choice.all(signed.skip(1).limit(4).chunks(3).collect()).run())
        .hasToString(
            "[[[2, 3, 4], [5]], [[2, 3, -4], [5]], [[-2, 3, 4], [5]], [[-2, 3, -4], [5]]]");
  }

  @Test
  void aPausedEngineCanFinishAPipelineTwice() {
    Expr<List<List<Integer>>> program = DIGITS.skip(2).limit(5).chunks(2).collect();
    Engine.Outcome<List<List<Integer>>> outcome = Engine.of(program).run(1);
    while (outcome instanceof Engine.Paused<List<List<Integer>>> paused) {
      outcome = paused.rest().run(1);
      assertThat(((Engine.Finished<?>) paused.rest().run(10_000)).value())
          .hasToString("[[2, 3], [4, 5], [6]]");
    }
  }

  @Test
  void aFilterThatDropsEverythingStillUsesFuel() {
    Generator<Integer> endless = Generator.of(out -> Expr.range(0, Integer.MAX_VALUE, out::yield));
    assertThat(Engine.of(endless.filter(n -> false).collect()).run(1_000))
        .isInstanceOf(Engine.Paused.class);
  }

  @Test
  void aVeryLongChainNeedsNoJavaStack() {
    Generator<Integer> chain = DIGITS;
    for (int i = 0; i < 50_000; i++) {
      chain = i % 5 == 0 ? chain.limit(3) : chain.map(n -> n + 1);
    }
    assertThat(chain.toList()).containsExactly(40_000, 40_001, 40_002);
  }

  @Test
  void nullsAndProgramsAreOrdinaryElements() {
    List<Object> odd = Arrays.asList(null, Expr.raise(new IOException()), null);
    Generator<Object> source = Generator.from(odd);
    assertThat(source.map(x -> x).filter(x -> true).limit(3).collect().run()).isEqualTo(odd);
    assertThat(source.chunks(2).flatMap(x -> x).zip(source, (x, y) -> y).toList()).isEqualTo(odd);
  }

  @Test
  void chunksAreNeverEmptyAndComeAsSoonAsTheyAreFull() {
    assertThat(DIGITS.chunks(5).toList()).hasToString("[[0, 1, 2, 3, 4], [5, 6, 7, 8, 9]]");
    assertThat(DIGITS.limit(0).chunks(5).toList()).isEmpty();
    assertThat(DIGITS.chunks(Integer.MAX_VALUE).toList()).hasSize(1);
    Generator.<Integer>of(out -> logged(events, out)).chunks(2).limit(1).each(events::log).run();
    assertThat(events).hasToString("0 1 [0, 1]");
  }

  @Test
  void flatMapStaysLazyInsideAnEndlessInnerGenerator() {
    Generator<Integer> endless = Generator.of(out -> Expr.range(0, Integer.MAX_VALUE, out::yield));
    assertThat(DIGITS.flatMap(n -> endless).stream().limit(3)).containsExactly(0, 1, 2);
    assertThatThrownBy(DIGITS.flatMap(n -> null)::toList)
        .hasMessageContaining("flatMap returned null");
  }

  @Test
  void zipEndsWithTheShorterAndClosesBoth() {
    Generator<Integer> two = Generator.of(out -> events.resource("2", out.yieldAll(List.of(1, 2))));
    Generator<Integer> ten = Generator.of(out -> events.resource("10", out.yieldAll(DIGITS)));
    assertThat(two.zip(ten, Integer::sum).toList()).containsExactly(1, 3);
    assertThat(ten.zip(two, Integer::sum).toList()).containsExactly(1, 3);
    assertThat(events).hasToString("+2 +10 -2 -10 +10 +2 -2 -10");
  }

  @Test
  void aBadArgumentIsRefusedAtOnceByName() {
    Map.<String, ThrowingCallable>of(
            "limit: the count must be at least 0, not -1", () -> events.add(DIGITS.limit(-1)),
            "skip: the count must be at least 0, not -2", () -> events.add(DIGITS.skip(-2)),
            "chunks: the size must be at least 1, not 0", () -> events.add(DIGITS.chunks(0)))
        .forEach(
            (text, call) ->
                assertThatIllegalArgumentException().isThrownBy(call).withMessage(text));
    assertRefusesNull("items", () -> Generator.from(null));
    assertRefusesNull("publisher", () -> Generator.fromPublisher(null));
    assertRefusesNull("fn", () -> DIGITS.map(null));
    assertRefusesNull("fn", () -> DIGITS.flatMap(null));
    assertRefusesNull("keep", () -> DIGITS.filter(null));
    assertRefusesNull("keep", () -> DIGITS.takeWhile(null));
    assertRefusesNull("other", () -> DIGITS.<Integer, Integer>zip(null, Integer::sum));
    assertRefusesNull("combine", () -> DIGITS.zip(DIGITS, null));
    assertRefusesNull("body", () -> DIGITS.reading(null));
    assertRefusesNull("executor", () -> DIGITS.toPublisher(null));
  }

  private static void assertRefusesNull(String name, Callable<?> build) {
    assertThatNullPointerException().isThrownBy(build::call).withMessage(name);
  }

  @Test
  void aChainPrintsWhereItCameFrom() {
    String origin = "generator from " + OperatorTest.class.getName();
    assertThat(DIGITS.map(n -> n).chunks(2).toString()).isEqualTo(origin);
    Generator.Cursor<Integer> cursor = DIGITS.skip(1).iterator();
    assertThat(cursor).hasToString("cursor of a " + origin);
    cursor.close();
    assertThat(cursor).hasToString("cursor of a " + origin + ", ended");
  }
}
