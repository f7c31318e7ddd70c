package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.State;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Reader;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class ReaderTest {
  private final Events events = new Events();
  private final Generator<Integer> file =
      Generator.of(out -> events.resource("file", out.yieldAll(List.of(1, 2))));

  private static <T> Expr<T> next(Reader<T> reader) {
    return reader.advance().map(found -> reader.current());
  }

  @Test
  void aReaderThatIsNeverAdvancedRunsNothing() {
    assertThat(file.reading(reader -> Expr.of("unread")).run()).isEqualTo("unread");
    assertThat(events).hasToString("");
  }

  @Test
  void thereIsAnElementOnlyAfterAnAdvanceThatGaveTrue() {
    assertThatThrownBy(file.reading(reader -> Expr.of(reader.current()))::run)
        .isInstanceOf(NoSuchElementException.class);
    Expr<Integer> tooFar =
        file.reading(
            reader ->
                Expr.range(0, 4, turn -> reader.advance().flatMap(events::log))
                    .map(end -> reader.current()));
    assertThatThrownBy(tooFar::run).isInstanceOf(NoSuchElementException.class);
    assertThat(events).hasToString("+file true true -file false false");
  }

  @Test
  void theGeneratorSeesTheBindingsAndStateOfEachAdvance() {
    Parameter<String> user = Parameter.of("user", "nobody");
    State<Integer> page = State.named("page");
    Generator<String> asking =
        Generator.of(
            out -> Expr.range(0, 2, i -> page.read().flatMap(n -> out.yield(user.get() + n))));
    Expr<String> both =
        asking.reading(
            reader ->
                page.with(1, user.with("ada", next(reader)))
                    .zip(page.with(2, next(reader)), (first, second) -> first + " " + second));
    assertThat(both.run()).isEqualTo("ada1 nobody2");
  }

  @Test
  void aFailureComesOutOfItsAdvanceAndEndsTheReader() {
    Generator<Integer> failing = Generator.of(out -> Expr.raise(new IOException("broken")));
    Expr<Boolean> after =
        failing.reading(
            reader ->
                reader
                    .advance()
                    .catching(IOException.class, e -> events.log(e.getMessage()).thenReturn(true))
                    .then(reader.advance()));
    assertThat(after.run()).isFalse();
    assertThat(events).hasToString("broken");
  }

  @Test
  void aContinuableRaiseIsAnsweredFromOutside() {
    Generator<Integer> asking =
        Generator.of(
            out ->
                Exceptions.raiseContinuable(new IOException(), Integer.class).flatMap(out::yield));
    Expr<Integer> read = asking.reading(ReaderTest::next);
    assertThat(Exceptions.withHandler(IOException.class, e -> Expr.of(5), read).run()).isEqualTo(5);
  }

  @Test
  void anAdvanceThatWasCutShortDoesNotLookLikeTheEnd() {
    PromptTag<Boolean> exit = PromptTag.named("exit");
    Generator<Integer> leaving = Generator.of(out -> events.resource("file", exit.abort(true)));
    Expr<Boolean> again =
        leaving.reading(reader -> exit.prompt(reader.advance()).then(reader.advance()));
    assertThatThrownBy(again::run).hasMessageContaining("ended its last advance()");
    assertThat(events).hasToString("+file -file");
  }

  @Test
  void aReaderCannotOutliveItsReading() {
    Reader<Integer> escaped = file.reading(reader -> reader.advance().thenReturn(reader)).run();
    assertThat(events).hasToString("+file -file");
    assertThatThrownBy(escaped.advance()::run).hasMessageContaining("after its reading");
    assertThatThrownBy(escaped::current).isInstanceOf(NoSuchElementException.class);
  }

  @Test
  void anAdvanceInAnotherFiberThatOutlivesTheReadingClosesTheGenerator() {
    Channel<Boolean> gate = Channel.bounded(0);
    Generator<Integer> slow =
        Generator.of(
            out ->
                events.resource("file", gate.send(true).then(gate.receive()).then(out.yield(1))));
    Expr<Boolean> late =
        slow.reading(reader -> Fiber.fork(reader.advance()).zip(gate.receive(), (f, open) -> f))
            .flatMap(fiber -> gate.send(true).then(fiber.join()));
    assertThatThrownBy(late::run).hasMessageContaining("after its reading");
    assertThat(events).hasToString("+file -file");
  }

  @Test
  void aGeneratorCannotAdvanceItsOwnReader() {
    AtomicReference<Reader<Integer>> own = new AtomicReference<>();
    Generator<Integer> selfish = Generator.of(out -> own.get().advance());
    Expr<Boolean> read =
        selfish.reading(reader -> Expr.exec(() -> own.set(reader)).then(reader.advance()));
    assertThatThrownBy(read::run).hasMessageContaining("already being advanced");
  }
}
