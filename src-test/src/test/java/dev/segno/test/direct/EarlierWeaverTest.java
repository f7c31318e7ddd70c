package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.direct.Direct;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Classes that release 0.1.0 wove lie in users' jars. They keep running, and mix with new ones. */
class EarlierWeaverTest {
  private static URLClassLoader loader;

  private final List<String> log = new ArrayList<>();

  @BeforeAll
  static void openJar() {
    URL jar = EarlierWeaverTest.class.getResource("/direct/woven-by-0.1.0/old.jar");
    loader = new URLClassLoader(new URL[] {jar}, EarlierWeaverTest.class.getClassLoader());
  }

  @AfterAll
  static void closeJar() throws IOException {
    loader.close();
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  private static <T> T old(String method, Object... arguments) {
    try {
      return (T) Project.call(loader.loadClass("Old"), method, arguments);
    } catch (Throwable failure) {
      throw new AssertionError(failure);
    }
  }

  private static Expr<Integer> depth(int n) {
    Expr<Integer> deeper = old("depth", n, (IntFunction<Expr<Integer>>) EarlierWeaverTest::depth);
    return Expr.of(1 + deeper.await());
  }

  @Direct
  private static Expr<Integer> countDown(int n) {
    return old("countDown", n, (IntFunction<Expr<Integer>>) EarlierWeaverTest::countDown);
  }

  @Test
  void oldAndNewMethodsCallEachOtherToAnyDepth() {
    assertThat(depth(20_000).run()).isEqualTo(40_001);
    assertThat(countDown(20_000).run()).isZero();
  }

  private Expr<String> guarded(Expr<String> inside) {
    try {
      return Expr.of(inside.await());
    } finally {
      log.add("new finally");
    }
  }

  @Test
  void failuresAndAbortsPassThroughBoth() {
    Expr<String> failing = guarded(Expr.raise(new IllegalStateException("it")));
    assertThat(guarded(old("guarded", failing, log)).run()).isEqualTo("caught it");
    assertThat(log).containsExactly("new finally", "old close", "old finally", "new finally");

    log.clear();
    PromptTag<String> tag = PromptTag.named("tag");
    assertThat(tag.prompt(guarded(old("guarded", guarded(tag.abort("out")), log))).run())
        .isEqualTo("out");
    assertThat(log)
        .containsExactly("new finally", "old close", "old catch", "old finally", "new finally");
  }

  @Test
  void continuationThroughBothIsResumedTwice() {
    Effect<Void, Integer> bit = Effect.named("bit");
    Expr<Integer> digit = Expr.defer(() -> Expr.of(1 + bit.perform().await()));
    Expr<String> pair = old("pair", digit);
    Expr<String> all =
        Handler.<String>identity()
            .control(bit, (none, k) -> k.resume(0).zip(k.resume(1), String::concat))
            .handle(Expr.defer(() -> Expr.of(pair.await() + ";")));
    assertThat(all.run()).isEqualTo("11;12;21;22;");
  }

  @Direct
  private static Expr<Integer> firstAbove(int bound, Generator<Integer> numbers) {
    for (int n : numbers) {
      if (n > bound) {
        return Expr.of(n);
      }
    }
    return Expr.of(0);
  }

  @Test
  void newLoopReadsAndClosesAnOldGenerator() {
    assertThat(firstAbove(10, old("squares", log)).run()).isEqualTo(16);
    assertThat(log).containsExactly("old finally");
  }
}
