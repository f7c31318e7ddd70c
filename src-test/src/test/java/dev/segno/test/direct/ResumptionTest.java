package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** A woven method's frames are the machine's: multi-shot, deep, and gone in a tail call. */
class ResumptionTest {
  private static final Effect<Void, Boolean> FLIP = Effect.named("flip");
  private static final Handler<Void, Void> BOTH =
      Handler.<Void>identity().control(FLIP, (unit, k) -> k.resume(false).then(k.resume(true)));

  private final List<String> log = new ArrayList<>();

  private Expr<Void> threeFlips() {
    String seen = "";
    for (int i = 0; i < 3; i++) {
      seen += FLIP.perform().await() ? 1 : 0;
    }
    log.add(seen);
    return Expr.unit();
  }

  @Test
  void eachResumptionHasItsOwnLocals() {
    BOTH.handle(threeFlips()).run();
    assertThat(log).containsExactly("000", "001", "010", "011", "100", "101", "110", "111");
  }

  @Test
  void finallyRunsOnceForEachResumptionAndNeverAtThePause() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              String state = "before";
              try {
                state = "got " + FLIP.perform().await();
              } finally {
                log.add(state);
              }
              return Expr.unit();
            });
    BOTH.handle(program).run();
    assertThat(log).containsExactly("got false", "got true");
  }

  private static Expr<String> countDown(int n) {
    int next = Expr.of(n).map(same -> same - 1).await();
    return next == 0 ? Expr.of("done") : countDown(next);
  }

  @Test
  void returnIsATailCall() {
    assertThat(Control.maxDepth().with(100L, countDown(1_000_000)).run()).isEqualTo("done");
  }

  private static Expr<Integer> runaway(int[] cleanups) {
    try {
      cleanups[0]++;
      return Expr.of(runaway(cleanups).await());
    } finally {
      cleanups[0]--;
    }
  }

  @Test
  void runawayRecursionOverflowsAndRunsEveryFinally() {
    int[] open = {0};
    assertThatThrownBy(Control.maxDepth().with(200_000L, runaway(open))::run)
        .isInstanceOf(ContinuationOverflow.class);
    assertThat(open[0]).isZero();
  }

  private static Expr<Void> descend(int n, int[] cleanups) {
    if (n == 0) {
      throw new IllegalStateException("bottom");
    }
    try {
      descend(n - 1, cleanups).await();
    } catch (IllegalArgumentException other) {
      throw new AssertionError(other);
    } finally {
      cleanups[0]++;
    }
    return Expr.unit();
  }

  @Test
  void failurePassesManyTryStatementsWithoutTheJvmStack() {
    int[] cleanups = {0};
    descend(200_000, cleanups).catching(IllegalStateException.class, e -> Expr.unit()).run();
    assertThat(cleanups[0]).isEqualTo(200_000);
  }

  private static Expr<Void> walk(int n, Generator.Sink<Integer> out) {
    if (n > 0) {
      walk(n - 1, out).await();
      out.yield(n).await();
    }
    return Expr.unit();
  }

  @Test
  void generatorWalksAOneSidedTree() {
    assertThat(Generator.<Integer>of(out -> walk(100_000, out)).toList())
        .hasSize(100_000)
        .isSorted();
  }

  @Test
  void pausedMethodHoldsOnlyItsLiveLocals() {
    Generator<WeakReference<Object>> generator =
        Generator.of(
            out -> {
              Object large = new Object();
              out.yield(new WeakReference<>(large)).await();
              return Expr.unit();
            });
    try (Generator.Cursor<WeakReference<Object>> cursor = generator.iterator()) {
      WeakReference<Object> reference = cursor.next();
      System.gc();
      assertThat(reference.get()).isNull();
    }
  }

  @Test
  void plainJavaInTheBodySeesTheBindingsWhereItRuns() {
    Parameter<String> name = Parameter.of("name", "none");
    Expr<String> program =
        Expr.defer(() -> Expr.of(name.get() + name.with(" b ", name.read()).await() + name.get()));
    assertThat(name.with("a", program).run()).isEqualTo("a b a");
  }
}
