package dev.segno.test.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Parameterization;
import java.util.Collections;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class OverflowTest {
  private static final long LIMIT = 1000;

  @AfterEach
  void everyLevelHasBeenCleanedUp() {
    assertThat(Layer.OPEN.getAndSet(0)).isZero();
  }

  private static Expr<Integer> frames(long count) {
    return Layer.FLAT_MAP.nest(count, Expr.of(0));
  }

  private static <T> Expr<T> limited(Expr<T> program) {
    return Control.maxDepth().with(LIMIT, program);
  }

  @Test
  void theLimitIsWhereItIsSet() {
    assertThat(limited(frames(LIMIT - 10)).run()).isEqualTo(LIMIT - 10);
    assertThatThrownBy(limited(frames(LIMIT + 10))::run)
        .isInstanceOf(ContinuationOverflow.class)
        .hasMessageContainingAll("1000 frames", "Control.maxDepth()");
  }

  @Test
  void theDefaultAllowsTenMillionFramesInFourGibibytes() {
    assertThat(Control.maxDepth().get() * (4L << 30) / Runtime.getRuntime().maxMemory())
        .isGreaterThanOrEqualTo(10_000_000);
  }

  @Test
  void theLimitEndsWithItsBinding() {
    assertThat(limited(frames(10)).then(frames(10 * LIMIT)).run()).isEqualTo(10 * LIMIT);
  }

  @Test
  void aLimitFromJavaCodeOrASnapshotHolds() {
    Parameterization snapshot = Parameterization.current().and(Control.maxDepth(), LIMIT);
    assertThatThrownBy(() -> Control.maxDepth().getWith(LIMIT, frames(2 * LIMIT)::run))
        .isInstanceOf(ContinuationOverflow.class);
    assertThatThrownBy(snapshot.with(frames(2 * LIMIT))::run)
        .isInstanceOf(ContinuationOverflow.class);
  }

  @Test
  void itCanBeCaughtAgainAndAgain() {
    Expr<Integer> attempt =
        Layer.BRACKET
            .nest(2 * LIMIT, Expr.of(0))
            .catching(ContinuationOverflow.class, e -> Expr.of(-1));
    assertThat(limited(Expr.traverse(Collections.nCopies(50, attempt), each -> each)).run())
        .containsOnly(-1);
  }

  private static Expr<Integer> runaway(Expr<?> cleanup) {
    return Expr.bracket(Layer.ENTER, held -> runaway(cleanup), held -> cleanup.then(Layer.LEAVE));
  }

  @Test
  void theCleanupsNearestToTheLimitHaveRoomToWork() {
    assertThatThrownBy(limited(runaway(frames(300)))::run)
        .isInstanceOf(ContinuationOverflow.class)
        .hasNoSuppressedExceptions();
  }

  @Test
  void aRunawayCleanupIsStoppedTooAndItsOwnCleanupsRun() {
    Throwable overflow =
        catchThrowable(limited(frames(2 * LIMIT).ensuring(runaway(frames(20))))::run);
    assertThat(overflow.getSuppressed()).singleElement().isInstanceOf(ContinuationOverflow.class);
  }

  @Test
  void aRunawayHandlerAtTheOverflowIsStoppedAndItsCleanupsRun() {
    Expr<Integer> program =
        Exceptions.withHandler(
            ContinuationOverflow.class, e -> runaway(frames(20)), frames(2 * LIMIT));
    assertThatThrownBy(limited(program)::run).isInstanceOf(ContinuationOverflow.class);
  }

  private static Expr<Integer> nestedRuns(int levels) {
    return levels == 0
        ? Expr.of(0)
        : Layer.BRACKET.around(Expr.call(() -> nestedRuns(levels - 1).run()));
  }

  @Test
  void nestedRunsHaveASmallLimitOfTheirOwn() {
    assertThat(nestedRuns(100).run()).isEqualTo(100);
    assertThatThrownBy(nestedRuns(100_000)::run)
        .isInstanceOf(ContinuationOverflow.class)
        .hasMessageContainingAll("nested", "flatMap");
  }
}
