package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.frames;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.fiber.Fiber;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What a failure shows of the program, wherever it is looked at and however often it is raised. */
class FailureReportTest {
  private static final String ALSO = "also raised at ----";

  private final IOException failure = new IOException("down");
  private final Expr<Object> failing = Expr.raise(failure);

  private static Expr<Object> call(String name, Expr<?> body) {
    return body.<Object>map(value -> value).named(name);
  }

  private Expr<Object> loadUser() {
    return Expr.of(Expr.fromStage(() -> CompletableFuture.failedFuture(failure)).await());
  }

  private Expr<Object> renderPage() {
    return Expr.of("page of " + loadUser().await());
  }

  private Expr<List<String>> serve() {
    try {
      renderPage().await(IOException.class);
      return Expr.of(List.of());
    } catch (IOException caught) {
      return Expr.of(frames(caught));
    }
  }

  @Test
  void aCatchClauseSeesTheAwaitingMethods() {
    assertThat(serve().run()).containsExactly("loadUser", "renderPage", "serve");
  }

  @Test
  void aWrappedFailureHasTheFramesUpToTheCatchAndTheWrapperHasTheRest() {
    Expr<Object> wrapping =
        call("inner", failing)
            .catching(IOException.class, cause -> Expr.raise(new IllegalStateException(cause)));
    Throwable wrapper = catchThrowable(call("outer", wrapping)::run);
    assertThat(frames(wrapper.getCause())).containsExactly("inner");
    assertThat(frames(wrapper)).containsExactly("outer");
  }

  @Test
  void aHandlerAtTheRaiseSeesTheFramesAndPassingOnRepeatsNone() {
    List<String> seen = new ArrayList<>();
    Expr<Object> logging =
        Exceptions.withHandler(
            IOException.class,
            raised -> Expr.exec(() -> seen.addAll(frames(raised))).then(Expr.raise(raised)),
            call("inner", failing));
    attempt(call("outer", logging)).run();
    assertThat(seen).containsExactly("inner");
    assertThat(frames(failure)).containsExactly("inner", "outer");
  }

  @Test
  void aHandlerThatMeetsAnotherFailureStillPassesItsOwnOnWhole() {
    Expr<Object> rollback = attempt(call("rollback", Expr.raise(new IllegalStateException())));
    Expr<Object> passing =
        call("inner", failing).catching(IOException.class, e -> rollback.then(Expr.raise(e)));
    attempt(call("outer", passing)).run();
    assertThat(frames(failure)).containsExactly("inner", "outer");
  }

  @Test
  void aSharedFutureShowsEveryProgramThatWaitedForIt() {
    CompletableFuture<Object> shared = CompletableFuture.failedFuture(failure);
    for (String name : List.of("billing", "shipping", "billing")) {
      assertThat(call(name, Expr.fromStage(() -> shared)).runAsync(Runnable::run))
          .isCompletedExceptionally();
    }
    assertThat(frames(failure)).containsExactly("billing", ALSO, "shipping");
    assertThat(failure.getSuppressed()).singleElement().asString().contains("2 places");
  }

  @Test
  void eachForceOfALazyShowsTheBodyAndItsOwnCallers() {
    Lazy<Object> lazy = Lazy.of(call("body", failing));
    catchThrowable(attempt(call("first", lazy.force())).then(call("second", lazy.force()))::run);
    assertThat(frames(failure)).containsExactly("body", "first", ALSO, "body", "second");
  }

  @Test
  void eachJoinShowsTheFiberAndItsOwnCallers() {
    Fiber.fork(call("fiber", failing))
        .flatMap(fiber -> attempt(call("a", fiber.join())).then(attempt(call("b", fiber.join()))))
        .run();
    assertThat(frames(failure)).containsExactly("fiber", "a", ALSO, "fiber", "b");
  }

  @Test
  void aFailureThatALoopRaisesAgainAndAgainDoesNotPileUpFrames() {
    Expr.range(0, 100, i -> attempt(call("turn", failing))).run();
    assertThat(frames(failure)).containsExactly("turn");
  }

  @Test
  void aFailureFromTooManyPlacesShowsNoneAndSaysSo() {
    for (int i = 0; i < 50; i++) {
      catchThrowable(call("caller " + i, failing)::run);
    }
    assertThat(frames(failure)).isEmpty();
    assertThat(failure.getSuppressed()).singleElement().asString().contains("more than 8 places");
  }

  @Test
  @SuppressWarnings("try")
  void whatJavaSuppressesOnAnUncheckedExceptionStaysWithItsCause() {
    Exception rollback = new IllegalStateException("rollback failed");
    Expr<Object> program =
        Expr.call(
            () -> {
              try (AutoCloseable transaction =
                  () -> {
                    throw rollback;
                  }) {
                return failing.run();
              }
            });
    assertThat(catchThrowable(program::runChecked)).isSameAs(failure);
    assertThat(failure.getSuppressed()).containsExactly(rollback);
  }
}
