package dev.segno.test.marks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.MarkSet;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Engine;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** Marks and bindings as others read them: a catcher, a profiler, or whoever holds a MarkSet. */
class OutsideMarksTest {
  private static final MarkKey<String> STEP = MarkKey.named("step");
  private static final MarkKey<Integer> SIZE = MarkKey.named("size");
  private static final Parameter<String> USER = Parameter.of("user", "nobody");
  private static final PromptTag<Object> TAG = PromptTag.named("tag");

  private static <T> Expr<T> step(String name, Expr<T> body) {
    return STEP.with(name, body).map(value -> value);
  }

  private static MarkSet marksOfFailure(Expr<?> program) {
    return Exceptions.marksOf(catchThrowable(program::runChecked)).orElseThrow();
  }

  @Test
  void aSetReadsTheBindingsOfItsMomentAndNotTheReaders() {
    MarkSet own = USER.with("ada", TAG.prompt(TAG.marks())).map(MarkSet.class::cast).run();
    MarkSet fromCaller = USER.getWith("bob", MarkSet.current()::run);
    MarkSet fromParent = USER.with("eve", Fiber.fork(MarkSet.current()).flatMap(Fiber::join)).run();
    MarkSet inLazy = USER.with("joe", Lazy.of(MarkSet.current()).force()).run();
    List<MarkSet> sets = List.of(own, fromCaller, fromParent, inLazy, MarkSet.current().run());
    assertThat(USER.getWith("reader", () -> sets.stream().map(set -> set.get(USER)).toList()))
        .containsExactly("ada", "bob", "eve", "nobody", "nobody");
  }

  @Test
  void aContinuationHasOnlyItsOwnBindings() {
    Expr<Object> read = TAG.shift(rest -> Expr.of(rest.marks().get(USER)));
    assertThat(TAG.prompt(USER.with("inside", read)).run()).isEqualTo("inside");
    assertThat(USER.with("outside", TAG.prompt(read)).run()).isEqualTo("nobody");
  }

  @Test
  void aFailureKeepsTheMarksOfItsFirstRaiseThroughRethrowsAndJoins() {
    Expr<Integer> parse = USER.with("ada", step("parse", Expr.call(() -> Integer.parseInt("x"))));
    Expr<Integer> rethrown = step("load", parse).catching(Exception.class, Expr::raise);
    MarkSet marks = marksOfFailure(step("main", Fiber.fork(rethrown).flatMap(Fiber::join)));
    assertThat(marks.all(STEP)).containsExactly("parse", "load");
    assertThat(marks.get(USER)).isEqualTo("ada");
  }

  @Test
  void aWovenCatchClauseReadsThem() {
    Expr<String> caught =
        Expr.defer(
            () -> {
              try {
                return Expr.of(USER.with("ada", Expr.<String>raise(new IOException())).await());
              } catch (Exception failure) {
                return Expr.of(Exceptions.marksOf(failure).orElseThrow().get(USER));
              }
            });
    assertThat(caught.run()).isEqualTo("ada");
  }

  @Test
  void aTimeoutHasTheMarksOfThePlaceThatRanOutOfTime() {
    Expr<?> stuck = step("receive", Channel.bounded(0).receive());
    assertThat(marksOfFailure(Fiber.timeout(Duration.ofMillis(1), stuck)).all(STEP))
        .containsExactly("receive");
  }

  @Test
  void onlyARaisedFailureHasMarksAndTheyDoNotShowOnIt() {
    IOException failure = new IOException();
    assertThat(Exceptions.marksOf(failure)).isEmpty();
    assertThat(marksOfFailure(USER.with("ada", Expr.raise(failure))).all(STEP)).isEmpty();
    assertThat(failure).hasNoSuppressedExceptions();
  }

  /** Every level also raises and catches, so that later copies reuse the cached ones. */
  @Test
  void theMarksOfARaiseAreThoseThatMarkSetCurrentSeesThere() {
    List<UnaryOperator<Expr<Object>>> layers =
        List.of(
            body -> STEP.with("a", body),
            body -> SIZE.with(1, body),
            body -> step("b", body),
            body -> USER.with("ada", body),
            TAG::prompt,
            body -> body.ensuring(Expr.unit()),
            body -> body.catching(ArithmeticException.class, Expr::raise),
            body -> TAG.prompt0(SIZE.with(2, TAG.control(rest -> rest.resumeWith(body)))),
            body -> TAG.prompt0(step("c", TAG.control(rest -> rest.resumeWith(body)))));
    Random random = new Random(16);
    for (int round = 0; round < 300; round++) {
      Expr<Object> program = compareHere();
      for (int depth = random.nextInt(30); depth > 0; depth--) {
        program = layers.get(random.nextInt(layers.size())).apply(program);
        program = random.nextInt(4) == 0 ? compareHere().then(program) : program;
      }
      program.run();
    }
  }

  private static Expr<Object> compareHere() {
    return MarkSet.current()
        .flatMap(
            live ->
                Expr.raise(new IOException())
                    .catching(
                        IOException.class,
                        failure -> {
                          MarkSet kept = Exceptions.marksOf(failure).orElseThrow();
                          assertThat(contents(kept)).isEqualTo(contents(live));
                          assertThat(contents(kept.upTo(TAG))).isEqualTo(contents(live.upTo(TAG)));
                          return Expr.unit();
                        }));
  }

  private static List<String> contents(MarkSet marks) {
    List<String> frames = new ArrayList<>(List.of(marks.get(USER), "" + marks.first(STEP)));
    marks.frames(STEP, SIZE).forEach(frame -> frames.add(frame.toString()));
    return frames;
  }

  @Test
  void aFailureKeepsNoOtherFrameAliveAndItsMarksGoWithIt() throws InterruptedException {
    List<Reference<Object>> held = new ArrayList<>();
    Throwable failure = catchThrowable(holding(held)::runChecked);
    assertThat(afterCollections(() -> held.stream().allMatch(it -> it.refersTo(null)))).isTrue();
    Reference<String> mark =
        new WeakReference<>(Exceptions.marksOf(failure).orElseThrow().first(STEP).orElseThrow());
    assertThat(mark.get()).isEqualTo("mark");
    failure = null;
    assertThat(
            afterCollections(
                () -> Exceptions.marksOf(new IOException()).isEmpty() && mark.refersTo(null)))
        .isTrue();
  }

  /** A frame, a handler, a cleanup and a prompt each refer to a payload. */
  private static Expr<Object> holding(List<Reference<Object>> held) {
    return Expr.defer(
        () -> {
          Object payload = new Object();
          held.add(new WeakReference<>(payload));
          Expr<Object> failing =
              STEP.with(new StringBuilder("mark").toString(), Expr.raise(new IOException()))
                  .catching(ArithmeticException.class, e -> Expr.of(payload))
                  .map(value -> payload)
                  .ensuring(Expr.of(payload));
          return USER.with(
              "ada", TAG.prompt(failing, instead -> Expr.of(payload)).map(v -> payload));
        });
  }

  private static boolean afterCollections(BooleanSupplier done) throws InterruptedException {
    for (int tries = 0; tries < 50 && !done.getAsBoolean(); tries++) {
      System.gc();
      Thread.sleep(10);
    }
    return done.getAsBoolean();
  }

  /** Copying all the marks at each raise would take five billion steps here. */
  @Test
  void raisingAtEveryLevelOfADeepRecursionSharesTheCopies() {
    assertThat(descend(100_000).run()).isEqualTo(100_000);
  }

  private static Expr<Integer> descend(int levels) {
    return Expr.<Integer>raise(new Signal())
        .catching(
            Signal.class,
            signal ->
                levels == 0
                    ? Expr.of(Exceptions.marksOf(signal).orElseThrow().all(STEP).size())
                    : step("level", Expr.defer(() -> descend(levels - 1))));
  }

  private static final class Signal extends Exception {
    private static final long serialVersionUID = 1;

    Signal() {
      super(null, null, false, false);
    }
  }

  @Test
  void aPausedEngineKeepsItsMarksWhenItIsRunOn() {
    Expr<Void> work = Expr.range(0, 1_000, turn -> Expr.unit());
    Engine<Void> start =
        Engine.of(USER.with("ada", step("first", work).then(step("second", work))));
    assertThat(start.marks().all(STEP)).isEmpty();
    Engine<Void> first = ((Engine.Paused<Void>) start.run(100)).rest();
    Engine<Void> second = ((Engine.Paused<Void>) first.run(1_200)).rest();
    assertThat(first.marks().all(STEP)).containsExactly("first");
    assertThat(second.marks().all(STEP)).containsExactly("second");
    assertThat(second.marks().get(USER)).isEqualTo("ada");
  }

  @Test
  void anotherThreadSamplesAFiberInsideASlowJavaCall() throws Exception {
    CompletableFuture<Fiber<?>> inside = new CompletableFuture<>();
    CompletableFuture<Object> gate = new CompletableFuture<>();
    Expr<Object> slow =
        Fiber.current().map(self -> inside.complete(self) ? gate.get(1, TimeUnit.MINUTES) : null);
    Expr<Object> child = step("request", step("query", slow).ensuring(Expr.unit()));
    ExecutorService pool = Executors.newSingleThreadExecutor();
    try {
      CompletableFuture<?> program =
          USER.with("ada", step("parent", Fiber.all(List.of(child)))).runAsync(pool);
      Fiber<?> fiber = inside.get(1, TimeUnit.MINUTES);
      assertThat(fiber.marks().all(STEP)).containsExactly("query", "request");
      assertThat(fiber.marks().get(USER)).isEqualTo("ada");
      gate.complete(null);
      program.get(1, TimeUnit.MINUTES);
      assertThat(fiber.marks().all(STEP)).isEmpty();
    } finally {
      pool.shutdownNow();
    }
  }

  @Test
  void aSetPrintsItsInnermostMarksAsTextAndNoBinding() {
    Expr<MarkSet> inner = SIZE.with(2, STEP.with("a\nb", USER.with("ada", MarkSet.current())));
    assertThat(step("outer", inner.map(marks -> marks)).run())
        .hasToString("marks [size=2 step=a\\nb, step=outer]");
    Expr<MarkSet> deep = MarkSet.current();
    for (int i = 0; i < 20; i++) {
      deep = step("x", deep);
    }
    assertThat(deep.run()).hasToString("marks [" + "step=x, ".repeat(8) + "...]");
  }

  @Test
  void aLazyPrintsHowFarItHasCome() {
    Lazy<Integer> good = Lazy.of(Expr.of(1));
    Lazy<Integer> bad = Lazy.of(Expr.raise(new IOException()));
    assertThat(good).hasToString("lazy (not computed)");
    assertThat(catchThrowable(good.force().then(bad.force())::runChecked)).isNotNull();
    assertThat(good + " " + bad).isEqualTo("lazy (has a value) lazy (failed)");
  }
}
