package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Jump;
import dev.segno.PromptTag;
import dev.segno.effect.State;
import dev.segno.test.support.Choice;
import dev.segno.test.support.Events;
import dev.segno.test.support.Recipes;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class LoopTest {
  private static final List<String> EIGHT =
      List.of("TTT", "TTF", "TFT", "TFF", "FTT", "FTF", "FFT", "FFF");
  private static final Expr<String> LETTER = Choice.flip().map(heads -> heads ? "T" : "F");

  private final Events events = new Events();

  @Test
  void rangeExcludesItsEndAndMayBeEmpty() {
    Expr.range(-1, 2, events::log)
        .then(Expr.range(5, 5, events::log))
        .then(Expr.range(5, 0, events::log))
        .run();
    assertThat(events).hasToString("-1 0 1");
  }

  @Test
  void rangeEndsAtTheLargestInt() {
    Expr.range(Integer.MAX_VALUE - 1, Integer.MAX_VALUE, i -> events.log(i).then(Expr.unit()))
        .run();
    assertThat(events).hasToString("2147483646");
  }

  @Test
  void iterateGivesTheFirstStateThatFailsTheTest() {
    assertThat(Expr.iterate(1, n -> n < 100, n -> Expr.of(n * 3)).run()).isEqualTo(243);
    assertThat(Expr.iterate(7, n -> false, n -> Expr.of(0)).run()).isEqualTo(7);
  }

  @Test
  void forEachAsksForAnItemOnlyWhenItIsDue() {
    PromptTag<Void> stop = PromptTag.named("stop");
    Iterable<Integer> endless = () -> Stream.iterate(1, n -> n + 1).peek(events::add).iterator();
    stop.prompt(Expr.forEach(endless, n -> n == 3 ? stop.abort(null) : events.log("body"))).run();
    assertThat(events).hasToString("1 body 2 body 3");
  }

  @Test
  void traverseGivesAnUnmodifiableListInOrder() {
    List<Integer> squares = Expr.traverse(List.of(1, 2, 3), n -> Expr.of(n * n)).run();
    assertThat(squares).containsExactly(1, 4, 9).isUnmodifiable();
  }

  static Stream<Named<Expr<String>>> threeFlips() {
    State<String> word = State.named("word");
    Fn<Integer, Expr<String>> append =
        turn -> LETTER.flatMap(letter -> word.update(w -> w + letter));
    Fn<List<String>, String> join = letters -> String.join("", letters);
    return Stream.of(
        Named.of("flatMap", LETTER.flatMap(a -> LETTER.flatMap(b -> LETTER.map(c -> a + b + c)))),
        Named.of(
            "iterate",
            Expr.iterate("", w -> w.length() < 3, w -> LETTER.map(letter -> w + letter))),
        Named.of("range", word.with("", Expr.range(0, 3, append).then(word.read()))),
        Named.of(
            "forEach", word.with("", Expr.forEach(List.of(1, 2, 3), append).then(word.read()))),
        Named.of("each", word.with("", Recipes.oneTo(3).each(append).then(word.read()))),
        Named.of("traverse", Expr.traverse(List.of(1, 2, 3), n -> LETTER).map(join)),
        Named.of(
            "traverse of a generator", Expr.traverse(Recipes.oneTo(3), n -> LETTER).map(join)));
  }

  @ParameterizedTest
  @MethodSource("threeFlips")
  void noBranchOfALoopSeesAnothersResults(Expr<String> loop) {
    assertThat(Choice.all(loop).run()).isEqualTo(EIGHT);
  }

  static Stream<Iterable<Integer>> oneToThree() {
    return Stream.of(List.of(1, 2, 3), Recipes.oneTo(3));
  }

  @ParameterizedTest
  @MethodSource("oneToThree")
  void aJumpBackIntoTraverseForgetsTheLaterResults(Iterable<Integer> items) {
    AtomicReference<Jump<Integer>> second = new AtomicReference<>();
    Expr<Integer> remembered =
        Control.callCC(here -> Expr.exec(() -> second.set(here)).thenReturn(2));
    Expr<List<Integer>> program =
        Expr.traverse(items, n -> n == 2 ? remembered : Expr.of(n))
            .flatMap(all -> all.contains(20) ? Expr.of(all) : second.get().jump(20));
    assertThat(program.run()).containsExactly(1, 20, 3);
  }
}
