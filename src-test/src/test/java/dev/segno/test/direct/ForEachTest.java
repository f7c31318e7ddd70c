package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.direct.Direct;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.VirtualTime;
import dev.segno.generator.Generator;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A for-each loop belongs to each resumption, and runs a generator inside the program. */
class ForEachTest {
  private static final Effect<Void, Boolean> TAKE = Effect.named("take");
  private static final Handler<Void, Void> BOTH =
      Handler.<Void>identity().control(TAKE, (none, k) -> k.resume(true).then(k.resume(false)));

  private final List<Object> log = new ArrayList<>();

  private Expr<Void> note(Object event) {
    return Expr.exec(() -> log.add(event));
  }

  private Generator<Integer> closing(String name) {
    return Generator.of(out -> Expr.range(1, 100, out::yield).ensuring(note("closed " + name)));
  }

  private Expr<Void> subsets(Iterable<?> items) {
    String chosen = "";
    for (Object item : items) {
      chosen += TAKE.perform().await() ? item : "";
    }
    return note(chosen);
  }

  @Test
  void eachResumptionGoesOnFromItsOwnPlace() {
    List<String> letters = List.of("a", "b", "c");
    Generator<String> generator = Generator.of(out -> out.yieldAll(letters));
    for (Iterable<String> items : List.of(letters, generator, generator.map(it -> it))) {
      log.clear();
      BOTH.handle(subsets(items)).run();
      assertThat(log).containsExactly("abc", "ab", "ac", "a", "bc", "b", "c", "");
    }
  }

  @Test
  void localsOfAWovenGeneratorAreRestoredForEachResumption() {
    Generator<Integer> counting =
        Generator.of(
            out -> {
              for (int n = 1; n <= 3; n++) {
                out.yield(n).await();
              }
              return Expr.unit();
            });
    BOTH.handle(subsets(plusOne(counting))).run();
    assertThat(log).containsExactly("234", "23", "24", "2", "34", "3", "4", "");
  }

  @Test
  void stateInsideTheGeneratorIsRestoredForEachResumption() {
    State<Integer> count = State.named("count");
    Generator<Integer> counting =
        Generator.of(
            out ->
                count.with(
                    1,
                    Expr.range(
                        0,
                        2,
                        i -> count.read().flatMap(n -> out.yield(n).then(count.write(n + 1))))));
    BOTH.handle(subsets(counting)).run();
    assertThat(log).containsExactly("12", "1", "2", "");
  }

  @Test
  void sourceIsReadOnceAndNoFurtherAheadThanJavaReadsIt() {
    Iterable<Integer> source = Stream.of(1, 2).peek(n -> log.add("read " + n))::iterator;
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (int n : source) {
                log.add(n + " " + TAKE.perform().await());
              }
              return Expr.unit();
            });
    BOTH.handle(program).run();
    assertThat(log)
        .containsExactly(
            "read 1", "1 true", "read 2", "2 true", "2 false", "1 false", "2 true", "2 false");
  }

  @Test
  void concurrentModificationIsDetectedAfterASuspension() {
    List<Integer> items = new ArrayList<>(List.of(1, 2, 3));
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (int item : items) {
                Fiber.pause().await();
                log.add(item);
                grow(items);
              }
              return Expr.unit();
            });
    assertThatThrownBy(program::run).isInstanceOf(ConcurrentModificationException.class);
    assertThat(log).containsExactly(1);
  }

  private static void grow(List<Integer> items) {
    items.add(0);
  }

  @Test
  void iteratorThatTheSourceNamesIsShared() {
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (Iterator<String> it = List.of("a", "b").iterator(); it.hasNext(); ) {
                log.add(it.next() + TAKE.perform().await());
              }
              return Expr.unit();
            });
    BOTH.handle(program).run();
    assertThat(log).containsExactly("atrue", "btrue", "bfalse", "afalse");
  }

  @Test
  void loopKeepsNoEarlierElement() {
    Iterable<Object> plain = Stream.generate(Object::new)::iterator;
    Generator<Object> generator =
        Generator.of(out -> Expr.range(0, 100, i -> out.yield(new Object())).ensuring(Expr.unit()));
    assertThat(forgetsSecond(plain).run()).isTrue();
    assertThat(forgetsSecond(generator).run()).isTrue();
  }

  private static Expr<Boolean> forgetsSecond(Iterable<Object> items) {
    WeakReference<Object> second = null;
    int turn = 0;
    for (Object item : items) {
      Fiber.pause().await();
      if (++turn == 2) {
        second = new WeakReference<>(item);
      } else if (turn == 10) {
        System.gc();
        break;
      }
    }
    return Expr.of(second.get() == null);
  }

  @Direct
  private Expr<Integer> sumUpTo(int most, Iterable<Integer> numbers) {
    int sum = 0;
    for (int n : numbers) {
      if (sum + n > most) {
        log.add("breaks");
        break;
      }
      sum += n;
    }
    log.add("after");
    return Expr.of(sum);
  }

  @Test
  void breakClosesTheGeneratorAtOnce() {
    assertThat(sumUpTo(10, closing("it")).run()).isEqualTo(10);
    assertThat(log).containsExactly("breaks", "closed it", "after");
  }

  @Test
  void effectsAndWaitsOfTheGeneratorPassThrough() {
    Effect<Integer, Integer> page = Effect.named("page");
    Generator<Integer> pages =
        Generator.of(out -> Expr.range(1, 4, n -> page.perform(n).flatMap(out::yield)));
    Handler<Integer, Integer> tens = Handler.<Integer>identity().answer(page, n -> Expr.of(n * 10));
    assertThat(tens.handle(sumUpTo(99, pages)).run()).isEqualTo(60);

    Channel<Integer> fed = Channel.bounded(0);
    Generator<Integer> received =
        Generator.of(out -> fed.receive().flatMap(n -> out.yield(n.orElseThrow())));
    assertThat(Fiber.fork(fed.send(7)).then(sumUpTo(99, received)).run()).isEqualTo(7);
  }

  @Test
  void bodyRunsOutsideTheGeneratorsBindingsAndWinds() {
    Parameter<String> who = Parameter.of("who", "consumer");
    Generator<String> bound =
        Generator.of(
            out ->
                who.with(
                    "generator",
                    Control.dynamicWind(
                        note("in"), Expr.range(0, 2, i -> out.yield(who.get())), note("out"))));
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (String item : bound) {
                note(item + " to " + who.get()).await();
              }
              return Expr.unit();
            });
    program.run();
    String turn = "generator to consumer";
    assertThat(log).containsExactly("in", "out", turn, "in", "out", turn, "in", "out");
  }

  private Expr<String> nested(Expr<String> inside) {
    try {
      for (int outer : closing("outer")) {
        for (int inner : closing("inner")) {
          try {
            return Expr.of(inside.await() + outer + inner);
          } finally {
            log.add("body's finally");
          }
        }
      }
      return Expr.of("empty");
    } finally {
      log.add("method's finally");
    }
  }

  @Test
  void everyWayOutClosesFromTheInsideOut() {
    PromptTag<String> tag = PromptTag.named("tag");
    List<Expr<String>> waysOut =
        List.of(
            Expr.of("returned"),
            Expr.raise(new IllegalStateException()),
            tag.abort("aborted"),
            tag.shift(k -> k.discard().thenReturn("discarded")),
            Fiber.sleep(Duration.ofHours(1)).thenReturn("late"));
    List<String> results = new ArrayList<>();
    for (Expr<String> way : waysOut) {
      log.clear();
      Expr<String> program =
          Fiber.timeout(Duration.ofMinutes(1), tag.prompt(nested(way)))
              .catching(TimeoutException.class, late -> Expr.of("timed out"))
              .catching(IllegalStateException.class, failure -> Expr.of("failed"));
      results.add(VirtualTime.run(program));
      assertThat(log)
          .containsExactly("body's finally", "closed inner", "closed outer", "method's finally");
    }
    assertThat(results)
        .containsExactly("returned11", "failed", "aborted", "discarded", "timed out");
  }

  @Test
  void aTurnIsShieldedIfItsGeneratorYieldedInsideAShield() {
    Generator<Integer> shielded =
        Generator.of(out -> Fiber.uncancellable(out.yield(1).then(note("end of the shield"))));
    Expr<Void> loop =
        Expr.defer(
            () -> {
              for (int n : shielded) {
                Fiber.sleep(Duration.ofSeconds(5)).await();
                log.add("end of turn " + n);
              }
              return note("after the loop");
            });
    assertThatThrownBy(() -> VirtualTime.run(Fiber.timeout(Duration.ofSeconds(1), loop)))
        .hasCauseInstanceOf(TimeoutException.class);
    assertThat(log).containsExactly("end of turn 1", "end of the shield");
  }

  @Test
  void failureOfTheCleanupIsSuppressedByThatOfTheBody() {
    RuntimeException inBody = new IllegalStateException();
    RuntimeException inCleanup = new IllegalArgumentException();
    Generator<Integer> broken = Generator.of(out -> out.yield(1).ensuring(Expr.raise(inCleanup)));
    Expr<Void> program =
        Expr.defer(
            () -> {
              for (int n : broken) {
                note(n).await();
                throw inBody;
              }
              return Expr.unit();
            });
    assertThatThrownBy(program::run).isSameAs(inBody).hasSuppressedException(inCleanup);
  }

  @Test
  void secondResumptionIsRefusedOnceTheGeneratorsResourceIsReleased() {
    AutoCloseable file = () -> log.add("released");
    Generator<String> lines = Generator.of(out -> Expr.using(() -> file, it -> out.yield("a")));
    assertThatThrownBy(BOTH.handle(subsets(lines))::run).isInstanceOf(ContinuationViolation.class);
    assertThat(log).containsExactly("released", "a");
  }

  @Test
  void cancellationLandsInALoopThatNeverAwaits() {
    Generator<Integer> cancelling =
        Generator.of(
            out ->
                Expr.range(
                        0,
                        1000,
                        n -> n == 2 ? Fiber.current().flatMap(Fiber::cancel) : out.yield(1))
                    .ensuring(note("closed")));
    assertThatThrownBy(sumUpTo(9999, cancelling)::run).isInstanceOf(CancellationException.class);
    assertThat(log).containsExactly("closed");
  }

  private Generator<Integer> plusOne(Generator<Integer> source) {
    return Generator.of(
        out -> {
          for (int n : source) {
            out.yield(n + 1).await();
          }
          return Expr.unit();
        });
  }

  @Test
  void longPipelineNeedsNoJavaStackAndClosesItsSource() {
    Generator<Integer> pipeline = closing("source");
    for (int stage = 0; stage < 20_000; stage++) {
      pipeline = plusOne(pipeline);
    }
    try (Stream<Integer> stream = pipeline.stream()) {
      assertThat(stream.limit(3)).isEqualTo(IntStream.of(20_001, 20_002, 20_003).boxed().toList());
    }
    assertThat(log).containsExactly("closed source");
  }
}
