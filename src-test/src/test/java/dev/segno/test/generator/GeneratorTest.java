package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.UncheckedException;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.test.support.Events;
import dev.segno.test.support.Recipes;
import dev.segno.test.support.Threads;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GeneratorTest {
  private final Events events = new Events();
  private final Generator<Integer> naturals =
      Generator.of(
          out ->
              Expr.iterate(1, n -> true, n -> events.log(n).then(out.yield(n)).thenReturn(n + 1)));

  @Test
  void eachIteratorStartsFromFreshState() {
    Generator<Integer> three = Recipes.oneTo(3);
    assertThat(three).containsExactly(1, 2, 3).containsExactly(1, 2, 3);
    Iterator<Integer> first = three.iterator();
    Iterator<Integer> second = three.iterator();
    while (first.hasNext()) {
      events.add(first.next() + "" + second.next());
    }
    assertThat(events).hasToString("11 22 33");
  }

  @Test
  void nothingRunsBeforeHasNext() {
    Generator<Integer> generator =
        Generator.of(
            out -> {
              events.add("body");
              return out.yield(1);
            });
    generator.stream().close();
    Cursor<Integer> cursor = generator.iterator();
    assertThat(events).hasToString("");
    assertThat(cursor.hasNext() && cursor.hasNext()).isTrue();
    assertThat(events).hasToString("body");
  }

  @Test
  void aCursorOverANestedEndlessGeneratorProducesOnlyWhatIsPulled() {
    Iterator<Integer> cursor = Generator.<Integer>of(out -> out.yieldAll(naturals)).iterator();
    assertThat(List.of(cursor.next(), cursor.next(), cursor.next())).containsExactly(1, 2, 3);
    assertThat(events).hasToString("1 2 3");
  }

  @Test
  void aStreamOverANestedEndlessGeneratorProducesOnlyWhatIsPulled() {
    Generator<Integer> flattened =
        Generator.of(out -> Recipes.oneTo(2).each(n -> naturals.each(out::yield)));
    assertThat(flattened.stream().limit(3).toList()).containsExactly(1, 2, 3);
    assertThat(flattened.stream().iterator().next()).isEqualTo(1);
    assertThat(events).hasToString("1 2 3 1");
  }

  @Test
  void aParallelStreamKeepsTheOrder() {
    assertThat(Recipes.oneTo(5).stream().parallel().map(n -> n * 2).toList())
        .containsExactly(2, 4, 6, 8, 10);
  }

  @Test
  void nullIsAnElement() {
    assertThat(Generator.of(out -> out.yield(null).then(out.yield("a"))).toList())
        .containsExactly(null, "a");
  }

  @Test
  void anEndedCursorStaysEnded() {
    Cursor<Integer> cursor = Recipes.oneTo(0).iterator();
    assertThat(cursor.hasNext() || cursor.hasNext()).isFalse();
    assertThatThrownBy(cursor::next).isInstanceOf(NoSuchElementException.class);
  }

  @Test
  void aFailureComesOutOfTheCallThatMetItAndEndsTheCursor() {
    IOException failure = new IOException();
    Cursor<Integer> cursor =
        Generator.<Integer>of(out -> events.resource("r", out.yield(1).then(Expr.raise(failure))))
            .iterator();
    assertThat(cursor.next()).isEqualTo(1);
    assertThatThrownBy(cursor::hasNext)
        .isInstanceOf(UncheckedException.class)
        .cause()
        .isSameAs(failure);
    assertThat(cursor.hasNext()).isFalse();
    cursor.close();
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void yieldAllGivesNullWhateverTheOtherBodyGives() {
    Generator<Object> inner = Generator.of(out -> out.yield("a").thenReturn("dropped"));
    Generator<Object> outer = Generator.of(out -> out.yieldAll(inner).flatMap(out::yield));
    assertThat(outer.toList()).containsExactly("a", null);
  }

  @Test
  void aDelegatesFailureAndEffectsReachTheDelegator() {
    Effect<Void, String> ask = Effect.named("ask");
    Generator<String> inner =
        Generator.of(
            out -> ask.perform().flatMap(out::yield).then(Expr.raise(new IOException("broken"))));
    Generator<String> outer =
        Generator.of(
            out ->
                Handler.<Void>identity()
                    .answer(ask, none -> Expr.of("answer"))
                    .handle(out.yieldAll(inner))
                    .catching(IOException.class, failure -> out.yield(failure.getMessage())));
    assertThat(outer.toList()).containsExactly("answer", "broken");
  }

  @Test
  void aCursorMayMoveBetweenThreads() throws Exception {
    Cursor<Integer> cursor = Recipes.oneTo(3).iterator();
    assertThat(List.of(cursor.next(), Threads.onAnother(cursor::next), cursor.next()))
        .containsExactly(1, 2, 3);
  }

  private record Tree(Tree left, int value) {}

  private static Generator<Integer> walk(Tree tree) {
    return Generator.of(
        out ->
            tree == null
                ? Expr.unit()
                : out.yieldAll(walk(tree.left())).then(out.yield(tree.value())));
  }

  @Test
  void aDeepOneSidedTreeIsWalkedInOrderWithLinearWork() {
    int size = 100_000;
    Tree tree = null;
    for (int value = 0; value < size; value++) {
      tree = new Tree(tree, value);
    }
    List<Integer> inOrder = IntStream.range(0, size).boxed().toList();
    assertThat(walk(tree).toList()).isEqualTo(inOrder);
    assertThat(Engine.of(walk(tree).each(Expr::of)).run(20L * size))
        .isInstanceOf(Engine.Finished.class);
  }
}
