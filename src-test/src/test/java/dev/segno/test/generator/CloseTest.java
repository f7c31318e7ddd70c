package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.PromptTag;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.generator.Generator.Sink;
import dev.segno.test.support.Events;
import dev.segno.test.support.Recipes;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A cursor's cleanups run once, however its consumer stops. */
class CloseTest {
  private final Events events = new Events();
  private final Generator<Integer> file = Recipes.file(events);

  @Test
  void breakingOutReleases() {
    try (Cursor<Integer> cursor = file.iterator()) {
      events.add(cursor.next());
    }
    assertThat(events).hasToString("+file 1 -file");
  }

  @Test
  void findFirstReleasesWhenTheStreamIsClosed() {
    try (Stream<Integer> stream = file.stream()) {
      events.add(stream.findFirst().orElseThrow());
    }
    assertThat(events).hasToString("+file 1 -file");
  }

  @Test
  void aConsumerThatThrowsReleases() {
    RuntimeException failure = new IllegalStateException();
    Consumer<Integer> failing =
        n -> {
          throw failure;
        };
    assertThatThrownBy(() -> file.forEach(failing)).isSameAs(failure);
    assertThatThrownBy(() -> file.stream().forEach(failing)).isSameAs(failure);
    assertThat(events).hasToString("+file -file +file -file");
  }

  @Test
  void readingToTheEndReleasesWithoutAClose() {
    for (int n : file) {
      events.add(n);
    }
    assertThat(events).hasToString("+file 1 2 3 -file");
  }

  @Test
  void closingDropsTheWaitingElementAndDoesNothingTheSecondTime() {
    Cursor<Integer> cursor = file.iterator();
    assertThat(cursor.hasNext()).isTrue();
    cursor.close();
    cursor.close();
    assertThat(cursor.hasNext()).isFalse();
    assertThat(events).hasToString("+file -file");
  }

  @Test
  void closingBeforeTheStartRunsNothing() {
    Cursor<Integer> cursor = file.iterator();
    cursor.close();
    assertThat(cursor.hasNext()).isFalse();
    assertThat(events).hasToString("");
  }

  private static void takeOneAndClose(Fn<Sink<Integer>, Expr<?>> body) {
    try (Cursor<Integer> cursor = Generator.of(body).iterator()) {
      cursor.next();
    }
  }

  @Test
  void closingReachesDelegatesAndGeneratorsThatAreBeingConsumed() {
    Generator<Integer> middle =
        Generator.of(out -> events.resource("middle", file.each(out::yield)));
    takeOneAndClose(out -> events.resource("outer", out.yieldAll(middle)));
    assertThat(events).hasToString("+outer +middle +file -file -middle -outer");
  }

  @Test
  void closingCannotBeCaught() {
    takeOneAndClose(
        out ->
            out.yield(1)
                .catching(Throwable.class, events::log)
                .then(events.log("after"))
                .ensuring(events.log("cleanup")));
    assertThat(events).hasToString("cleanup");
  }

  @Test
  void aCleanupCannotReviveTheGeneratorByAnAbort() {
    PromptTag<Void> tag = PromptTag.named("tag");
    takeOneAndClose(
        out ->
            tag.prompt(out.yield(1).ensuring(tag.abort(null)))
                .then(events.log("revived"))
                .ensuring(events.log("outer")));
    assertThat(events).hasToString("outer");
  }

  @Test
  void closeThrowsTheFirstFailureOfACleanupAndRunsTheRest() {
    RuntimeException first = new IllegalStateException();
    RuntimeException second = new IllegalArgumentException();
    assertThatThrownBy(
            () ->
                takeOneAndClose(
                    out ->
                        events.resource(
                            "r",
                            out.yield(1).ensuring(Expr.raise(first)).ensuring(Expr.raise(second)))))
        .isSameAs(first)
        .hasSuppressedException(second);
    assertThat(events).hasToString("+r -r");
  }

  @Test
  void aYieldDuringCloseIsRefusedAndTheOtherCleanupsRun() {
    assertThatThrownBy(
            () -> takeOneAndClose(out -> events.resource("r", out.yield(1).ensuring(out.yield(2)))))
        .isInstanceOf(ControlException.class)
        .hasMessageContaining("being closed");
    assertThat(events).hasToString("+r -r");
  }
}
