package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Continuation;
import dev.segno.ContinuationViolation;
import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.direct.Direct;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.effect.UnhandledEffect;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** An awaited resumption runs on the JVM stack, and means what it would on the machine. */
@Timeout(120)
class StackResumptionTest {
  private static final int PROGRAMS = Integer.getInteger("segno.resumptions", 2_000);

  private static final Effect<Integer, Integer> ASK = Effect.named("ask");
  private static final Effect<Integer, Integer> OTHER = Effect.named("other");
  private static final Parameter<Integer> LEVEL = Parameter.of("level", 0);
  private static final State<Integer> COUNT = State.named("count");

  /** Random programs of handlers. Each part has its own seed, so a second resumption repeats it. */
  private static final class Programs {
    private static final int MAX_EVENTS = 300;

    final List<String> events = new ArrayList<>();
    private final boolean onStack;

    /** How many performs were resumed while the resumer was still on the JVM stack. */
    int resumedOnStack;

    Programs(boolean onStack) {
      this.onStack = onStack;
    }

    List<String> run(long seed) {
      Generator<Integer> top =
          Generator.of(
              out -> {
                Handler<Integer, Integer> last =
                    Handler.<Integer>identity()
                        .answer(ASK, n -> Expr.of(n + 1))
                        .answer(OTHER, n -> out.yield(n).map(unit -> n));
                Expr<Integer> body = last.handle(handled(seed, 5, out));
                return out.yield(COUNT.with(0, body).await());
              });
      try {
        top.forEach(element -> note("read", element));
      } catch (IllegalStateException failure) {
        events.add("failed " + failure.getMessage());
      }
      return events;
    }

    private int note(String what, int value) {
      events.add(what + " " + value + " at level " + LEVEL.get());
      return value;
    }

    private Expr<Integer> steps(long seed, int depth, Generator.Sink<Integer> out) {
      int sum = 0;
      for (int i = 0; i < 3 && events.size() < MAX_EVENTS; i++) {
        sum = note("step", 3 * sum + step(seed * 31 + i, depth - 1, out).await()) % 1009;
      }
      return seed % 5 == 0 ? ASK.perform(sum) : Expr.of(sum);
    }

    private Expr<Integer> step(long seed, int depth, Generator.Sink<Integer> out) {
      SplittableRandom random = new SplittableRandom(seed);
      long inner = random.nextLong();
      int n = random.nextInt(100);
      return switch (random.nextInt(depth <= 0 ? 12 : 24)) {
        case 0, 1, 2, 3 -> perform(ASK, n);
        case 4, 5, 6 -> perform(OTHER, n);
        case 7 -> COUNT.update(count -> count + n);
        case 8 -> out.yield(n).map(unit -> n);
        case 9 -> n < 30 ? Fiber.pause().map(unit -> n) : LEVEL.read();
        case 10 -> n < 20 ? Expr.raise(new IllegalStateException("at " + n)) : Expr.of(n);
        case 11 -> Expr.call(() -> note("nested", LEVEL.read().run()));
        case 12, 13 -> steps(inner, depth, out);
        case 14 -> LEVEL.with(n, steps(inner, depth, out));
        case 15 -> guarded(inner, depth, out);
        case 16 -> catching(inner, depth, out);
        case 17, 18 -> looping(inner, depth, out);
        case 19 -> steps(inner, depth, out).map(value -> value + n);
        default -> handled(inner, depth, out);
      };
    }

    private Expr<Integer> perform(Effect<Integer, Integer> effect, int argument) {
      int answer = effect.perform(argument).await();
      if (StackWalker.getInstance()
          .walk(all -> all.anyMatch(it -> it.getClassName().endsWith(".StackResumption")))) {
        resumedOnStack++;
      }
      return Expr.of(answer);
    }

    @Direct
    private Expr<Integer> guarded(long seed, int depth, Generator.Sink<Integer> out) {
      try {
        return steps(seed, depth, out);
      } finally {
        note("cleanup", depth);
      }
    }

    private Expr<Integer> catching(long seed, int depth, Generator.Sink<Integer> out) {
      try {
        return Expr.of(steps(seed, depth, out).await());
      } catch (IllegalStateException failure) {
        return Expr.of(note("caught " + failure.getMessage(), depth));
      }
    }

    private Expr<Integer> looping(long seed, int depth, Generator.Sink<Integer> out) {
      Generator<Integer> elements =
          Generator.of(
              sink -> {
                sink.yield(1).await();
                sink.yield(step(seed, depth - 1, sink).await()).await();
                return sink.yield(2);
              });
      int sum = 0;
      for (int element : elements) {
        sum += element + step(seed + element, depth - 2, out).await();
      }
      return Expr.of(sum);
    }

    private Expr<Integer> handled(long seed, int depth, Generator.Sink<Integer> out) {
      SplittableRandom random = new SplittableRandom(seed);
      long inner = random.nextLong();
      Effect<Integer, Integer> first = random.nextBoolean() ? ASK : OTHER;
      Effect<Integer, Integer> second = first == ASK ? OTHER : ASK;
      Handler<Integer, Integer> handler =
          random.nextBoolean()
              ? Handler.identity()
              : Handler.<Integer, Integer>returningWith(value -> step(inner + value, 0, out));
      handler = handler.control(first, (n, rest) -> clause(inner + n, rest, out));
      handler =
          switch (random.nextInt(8)) {
            case 0 -> handler.abort(second, n -> step(inner + n, 0, out));
            case 1 -> handler.answer(second, n -> steps(inner + n, 0, out));
            case 2 -> handler.shallow(second, (n, rest) -> clause(inner + n, rest, out));
            default -> handler;
          };
      return handler.handle(steps(inner, depth, out));
    }

    private Expr<Integer> clause(
        long seed, Continuation<Integer, Integer> rest, Generator.Sink<Integer> out) {
      int kind = new SplittableRandom(seed).nextInt(10);
      if (kind == 0) {
        return rest.resume(kind);
      }
      int value = note("resumed", resume(rest, kind).await());
      if (kind <= 2) {
        value += note("resumed again", resume(rest, value).await());
      }
      return kind == 3 ? step(seed + 1, 0, out) : Expr.of(value);
    }

    /** An await does not look into a {@code defer}, so the machine takes that resumption. */
    private Expr<Integer> resume(Continuation<Integer, Integer> rest, int value) {
      return onStack ? rest.resume(value) : Expr.defer(() -> rest.resume(value));
    }
  }

  @Test
  void randomHandlersBehaveAsOnTheMachine() {
    int resumedOnStack = 0;
    for (long seed = 0; seed < PROGRAMS; seed++) {
      Programs quick = new Programs(true);
      Programs plain = new Programs(false);
      assertThat(quick.run(seed)).as("seed %d", seed).isEqualTo(plain.run(seed));
      assertThat(plain.resumedOnStack).isZero();
      resumedOnStack += quick.resumedOnStack;
    }
    assertThat(resumedOnStack).isGreaterThan(PROGRAMS);
  }

  private static Expr<Integer> ask(int times) {
    for (int i = 0; i < times; i++) {
      ASK.perform(i).await();
    }
    return Expr.of(0);
  }

  @Test
  void nestedResumptionsFitOnASmallStack() throws Exception {
    Handler<Integer, Integer> counting =
        Handler.<Integer>identity().control(ASK, (n, rest) -> Expr.of(rest.resume(n).await() + 1));
    assertThat(StackTest.onSmallStack(counting.handle(ask(300_000))::run)).isEqualTo(300_000);
  }

  @Test
  void aDiscardedContinuationIsRefused() {
    Handler<Integer, Integer> discarding =
        Handler.<Integer>identity()
            .control(
                ASK,
                (n, rest) -> {
                  rest.discard().await();
                  return Expr.of(rest.resume(n).await() + 1);
                });
    assertThatThrownBy(discarding.handle(ask(1))::run)
        .isInstanceOf(ContinuationViolation.class)
        .hasMessageContaining("it was discarded");
  }

  private static Expr<String> askTwice() {
    return Expr.of(ASK.perform(1).await() + " " + ASK.perform(2).await());
  }

  @Test
  void aResumedHandlerHidesAnAnswerThatLiesJustOutside() {
    Handler<String, String> outer = Handler.<String>identity().answer(ASK, n -> Expr.of(-n));
    Handler<String, String> inner =
        Handler.<String>identity().control(ASK, (n, k) -> Expr.of(k.resume(10 * n).await()));
    assertThat(outer.handle(inner.handle(askTwice())).run()).isEqualTo("10 20");
  }

  private static Expr<Integer> askAndThenFork(Fiber.Scope scope) {
    ASK.perform(1).await();
    return scope.fork(ASK.perform(2)).await().join();
  }

  @Test
  void itHidesThatAnswerFromAScopedForkToo() {
    Handler<Integer, Integer> outer = Handler.<Integer>identity().answer(ASK, Expr::of);
    Handler<Integer, Integer> inner =
        Handler.<Integer>identity().control(ASK, (n, k) -> Expr.of(k.resume(n).await()));
    assertThatThrownBy(outer.handle(Fiber.scope(scope -> inner.handle(askAndThenFork(scope))))::run)
        .isInstanceOf(UnhandledEffect.class);
  }

  private static Expr<String> marksAroundAnEffect(MarkKey<String> key) {
    List<String> before = key.all().await();
    ASK.perform(0).await();
    return Expr.of(before + " " + key.all().await());
  }

  @Test
  void aMarkThatATailResumptionHasReplacedStaysReplaced() {
    MarkKey<String> key = MarkKey.named("key");
    Handler<String, String> awaiting =
        Handler.<String>identity().control(ASK, (n, k) -> Expr.of(k.resume(n).await()));
    Handler<String, String> marking =
        Handler.<String>identity()
            .shallow(OTHER, (n, k) -> key.with("outer", k.resume(n)).map(same -> same));
    Expr<String> body =
        OTHER.perform(0).then(awaiting.handle(marksAroundAnEffect(key))).map(same -> same);
    assertThat(marking.handle(key.with("inner", body)).run()).isEqualTo("[inner] [inner]");
  }

  private static <T> Expr<T> passOn(int calls, Expr<T> source) {
    return Expr.of(calls == 0 ? source.await() : passOn(calls - 1, source).await());
  }

  @Test
  void aProgramThatIsAValueIsPassedOnAndNotRun() {
    Expr<Integer> value = passOn(0, Expr.of(7));
    Effect<Void, Expr<Integer>> fetch = Effect.named("fetch");
    Handler<Expr<Integer>, Expr<Integer>> resuming =
        Handler.<Expr<Integer>>identity()
            .control(fetch, (none, k) -> Expr.of(k.resume(value).await()));
    assertThat(List.of(Expr.of(value), Fiber.pause().thenReturn(value), fetch.perform()))
        .allSatisfy(source -> assertThat(resuming.handle(passOn(3, source)).run()).isSameAs(value));
  }
}
