package dev.segno.test.trace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.PromptTag;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import dev.segno.test.support.Parking;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LogicalTraceTest {
  private final IOException failure = new IOException();
  private final Expr<Object> failing = Expr.raise(failure);

  private static Expr<Object> call(String name, Expr<Object> body) {
    return body.map(value -> value).named(name);
  }

  private List<String> traceOf(Expr<?> program) {
    assertThatThrownBy(program::runChecked).isSameAs(failure);
    assertThat(failure.getSuppressed()).hasSize(1);
    return Stream.of(failure.getSuppressed()[0].getStackTrace())
        .map(StackTraceElement::getMethodName)
        .toList();
  }

  @Test
  void showsTheNamedFramesInnermostFirstThroughEveryDelimiter() {
    PromptTag<Object> tag = PromptTag.named("tag");
    assertThat(
            traceOf(
                call(
                    "a",
                    tag.prompt(
                        call(
                            "b",
                            Handler.identity().handle(call("c", failing).ensuring(Expr.unit())))))))
        .containsExactly("c", "b", "a");
  }

  @Test
  void leavesOutFramesThatHaveReturned() {
    assertThat(traceOf(call("a", call("done", Expr.of(1)).then(call("b", failing)))))
        .containsExactly("b", "a");
  }

  @Test
  void nothingIsAttachedWithoutNames() {
    assertThatThrownBy(failing::runChecked).isSameAs(failure);
    failing.catching(IOException.class, Expr::of).run();
    assertThat(failure).hasNoSuppressedExceptions();
  }

  @Test
  void isAttachedOnceHoweverOftenTheProgramRuns() {
    traceOf(call("same", failing));
    assertThat(traceOf(call("same", failing))).containsExactly("same");
  }

  @Test
  void survivesBeingCaughtAndRaisedAgain() {
    assertThat(traceOf(call("a", call("b", failing).catching(IOException.class, Expr::raise))))
        .containsExactly("b", "a");
  }

  @Test
  void aNameInTailPositionOfACatchIsShownOnce() {
    assertThat(traceOf(failing.named("b").catching(IOException.class, Expr::raise).named("a")))
        .containsExactly("b", "a");
  }

  @Test
  void survivesACleanupThatHandlesAFailureOfItsOwn() {
    Expr<Object> cleanup =
        call("cleanup", Expr.raise(new IllegalStateException()))
            .catching(IllegalStateException.class, Expr::of);
    assertThat(
            traceOf(
                call(
                    "a",
                    call("b", failing).ensuring(cleanup).catching(IOException.class, Expr::raise))))
        .containsExactly("b", "a");
  }

  @Test
  void crossesNestedRunsCursorsAndPromises() {
    Generator<Object> generator =
        Generator.of(out -> call("generator", Lazy.of(call("lazy", failing)).force()));
    assertThat(traceOf(call("outer", Expr.call(call("nested", Expr.call(generator::toList))::run))))
        .containsExactly("lazy", "generator", "nested", "outer");
  }

  @Test
  void aResumedContinuationShowsItsOwnFramesAndThenTheResumers() {
    Parking<Void> parking = new Parking<>();
    call("captor", parking.around(call("own", parking.here().then(failing)))).run();
    assertThat(traceOf(call("resumer", parking.latest().resume(null))))
        .containsExactly("own", "resumer");
  }

  @Test
  void aChainOfTailCallsKeepsItsLatestNames() {
    Expr<Object> chain = failing;
    for (int i = 0; i < 1000; i++) {
      chain = chain.named("n" + i);
    }
    assertThat(traceOf(chain)).hasSizeBetween(32, 64).startsWith("n0", "n1", "n2");
  }

  @Test
  void aDeepTraceIsCutOff() {
    Expr<Object> deep = failing;
    for (int i = 0; i < 100_000; i++) {
      deep = call("n" + i, deep);
    }
    assertThat(traceOf(deep)).hasSize(1024).startsWith("n0");
  }

  @Test
  void aNameCannotForgeALine() {
    assertThat(traceOf(call("a\n\tat Forged.line\033[2J", failing)))
        .containsExactly("a\\n\\tat Forged.line\\u001b[2J");
  }
}
