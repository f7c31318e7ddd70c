package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.generator.Generator.Sink;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A cursor whose generator holds nothing takes a short way to each element. Here something happens
 * that the short way does not provide for, and the reader must see what it sees through a wind,
 * which forces the long way.
 */
class ShortWayTest {
  private static final Parameter<String> WHO = Parameter.of("who", "nobody");
  private static final Expr<String> ASK = Expr.call(WHO::get);

  /** Enough for a cursor to have taken the short way before the event, and again after it. */
  private static final int EVENT_AT = 12;

  private static final int LENGTH = 30;

  /** The shapes of a generator that runs one event among plain yields. */
  enum Style {
    WOVEN_LOOP(ShortWayTest::loop),
    WOVEN_RECURSION((event, out) -> recurse(0, event, out)),
    BINDS((event, out) -> bind(0, event, out));

    private final BiFunction<Expr<?>, Sink<Object>, Expr<?>> body;

    Style(BiFunction<Expr<?>, Sink<Object>, Expr<?>> body) {
      this.body = body;
    }
  }

  enum Event {
    FAILURE((out, own) -> Expr.raise(new IOException())),
    JAVA_FAILURE((out, own) -> Expr.exec(() -> Integer.parseInt("x"))),
    BINDING((out, own) -> WHO.with("inner", out.yield(0).then(ASK).flatMap(out::yield))),
    CATCH((out, own) -> out.yield(0).then(Expr.raise(new Error())).catching(Error.class, e -> ASK)),
    CLEANUP((out, own) -> out.yield(0).ensuring(ASK.flatMap(out::yield))),
    UNHANDLED_EFFECT((out, own) -> Effect.<Void, Void>named("missing").perform()),
    WAIT((out, own) -> Fiber.sleep(Duration.ofMillis(1))),
    FORK((out, own) -> Fiber.fork(ASK).flatMap(fiber -> out.yield(0).then(fiber.join()))),
    SELF_CANCEL((out, own) -> Fiber.current().flatMap(Fiber::cancel)),
    NESTED_RUN((out, own) -> Expr.call(ASK::run)),
    NESTED_FAILURE((out, own) -> Expr.call(Expr.raise(new IOException())::run)),
    NESTED_CURSOR((out, own) -> Expr.call(generator(Style.WOVEN_LOOP, ASK)::toList)),
    OWN_NEXT((out, own) -> Expr.call(() -> own.get(0).next())),
    OWN_CLOSE((out, own) -> Expr.exec(() -> own.get(0).close())),
    OVERFLOW((out, own) -> Control.maxDepth().with(100L, descend()));

    private final BiFunction<Sink<Object>, List<Cursor<?>>, Expr<?>> program;

    Event(BiFunction<Sink<Object>, List<Cursor<?>>, Expr<?>> program) {
      this.program = program;
    }
  }

  private static Expr<?> loop(Expr<?> event, Sink<Object> out) {
    for (int i = 0; i < LENGTH; i++) {
      out.yield(i == EVENT_AT ? event.await() : WHO.read().await()).await();
    }
    return Expr.unit();
  }

  private static Expr<?> recurse(int i, Expr<?> event, Sink<Object> out) {
    if (i < LENGTH) {
      out.yield(i == EVENT_AT ? event.await() : WHO.read().await()).await();
      recurse(i + 1, event, out).await();
    }
    return Expr.unit();
  }

  private static Expr<?> bind(int i, Expr<?> event, Sink<Object> out) {
    Expr<?> element = i == EVENT_AT ? event : WHO.read();
    return i == LENGTH
        ? Expr.unit()
        : element.flatMap(value -> out.yield(value).flatMap(unit -> bind(i + 1, event, out)));
  }

  private static Expr<Integer> descend() {
    return Expr.of(descend().await() + 1);
  }

  private static Generator<Object> generator(Style style, Expr<?> event) {
    return Generator.of(out -> style.body.apply(event, out));
  }

  static Stream<Arguments> cases() {
    return Stream.of(Style.values())
        .flatMap(style -> Stream.of(Event.values()).map(event -> Arguments.of(style, event)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void anEventIsSeenAsOnTheLongWay(Style style, Event event) {
    List<Object> expected = read(style, event, true);
    assertThat(expected).hasSizeGreaterThan(EVENT_AT);
    assertThat(read(style, event, false)).isEqualTo(expected);
  }

  private static List<Object> read(Style style, Event event, boolean throughAWind) {
    List<Cursor<?>> own = new ArrayList<>();
    Generator<Object> generator =
        Generator.of(out -> style.body.apply(event.program.apply(out, own), out));
    List<Object> seen = new ArrayList<>();
    try (Cursor<?> cursor =
        (throughAWind ? YieldTest.Reader.throughAWind(generator) : generator).iterator()) {
      own.add(cursor);
      for (int i = 0; WHO.callWith("reader " + i, cursor::hasNext); i++) {
        seen.add(cursor.next());
      }
    } catch (Exception failure) {
      seen.add(failure.getClass() + ": " + failure.getMessage());
    }
    return seen;
  }

  /** Each element lies {@code stride} calls deeper than the one before. */
  private static Expr<Void> sink(int depth, int stride, Sink<Integer> out) {
    if (depth % stride == 0) {
      out.yield(depth).await();
    }
    sink(depth + 1, stride, out).await();
    return Expr.unit();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 100, 1000})
  void aGeneratorThatKeepsGoingDeeperOverflowsAtTheLimit(int stride) {
    int limit = 20_000;
    int[] deepest = {0};
    Generator<Integer> sinking = Generator.of(out -> sink(0, stride, out));
    Runnable readAll =
        () -> {
          for (Cursor<Integer> cursor = sinking.iterator(); deepest[0] < 2 * limit; ) {
            deepest[0] = cursor.next();
          }
        };
    assertThatThrownBy(() -> Control.maxDepth().runWith((long) limit, readAll))
        .isInstanceOf(ContinuationOverflow.class);
    assertThat(deepest[0]).isBetween(limit - stride - 10, limit);
  }

  private static Cursor<Object> warmCursor(Style style, Expr<?> event) {
    Cursor<Object> cursor = generator(style, event).iterator();
    for (int i = 0; i < EVENT_AT - 1; i++) {
      cursor.next();
    }
    return cursor;
  }

  @ParameterizedTest
  @EnumSource
  void aCursorThatMovesSeesTheBindingsOfEachReader(Style style) {
    Cursor<Object> cursor = warmCursor(style, ASK);
    Expr<Object> next = Expr.call(cursor::next);
    assertThat(WHO.with("program", next).run()).isEqualTo("program");
    assertThat(cursor.next()).isEqualTo("nobody");
    assertThat(CompletableFuture.supplyAsync(WHO.with("thread", next)::run).join())
        .isEqualTo("thread");
  }

  @ParameterizedTest
  @EnumSource
  void aCursorThatMovesIntoAProgramHeedsItsTimeout(Style style) {
    List<String> started = new ArrayList<>();
    Cursor<Object> cursor = warmCursor(style, Expr.call(() -> started.add("event")));
    Expr<?> drain = Expr.defer(() -> Expr.of(List.of(cursor.next(), cursor.next())));
    assertThatThrownBy(Fiber.timeout(Duration.ZERO, drain)::runChecked)
        .isInstanceOf(TimeoutException.class);
    assertThat(started).isEmpty();
  }
}
