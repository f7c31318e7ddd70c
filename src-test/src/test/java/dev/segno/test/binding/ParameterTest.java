package dev.segno.test.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.generator.Generator;
import dev.segno.generator.Generator.Cursor;
import dev.segno.test.support.Events;
import dev.segno.test.support.Parking;
import dev.segno.test.support.Threads;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ParameterTest {
  private final Events events = new Events();
  private final Parameter<String> p = Parameter.of("p", "initial");
  private final Parameter<String> q = Parameter.of("q", "initial");
  private final Expr<Void> logP = p.read().flatMap(events::log);

  @Test
  void aBindingEndsWithItsBody() {
    p.with("outer", logP.then(p.with("inner", logP)).then(logP)).then(logP).run();
    assertThat(events).hasToString("outer inner outer initial");
  }

  @Test
  void nullIsABinding() {
    assertThat(p.with(null, p.read()).run()).isNull();
    assertThat(p.getWith(null, p::get)).isNull();
  }

  @Test
  void javaCodeAndProgramsSeeEachOthersBindings() throws Exception {
    Expr<String> program =
        q.with(
            "program",
            Expr.call(
                () ->
                    p.get()
                        + " "
                        + q.get()
                        + " "
                        + q.callWith("inner", q.read()::run)
                        + " "
                        + q.get()));
    assertThat(p.callWith("java", program::run)).isEqualTo("java program inner program");
  }

  @Test
  void anExprReadsWhenItRunsAndNotWhenItIsBuilt() {
    assertThat(p.getWith("builder", p::read).run()).isEqualTo("initial");
  }

  @Test
  void theThreadKeepsNoBindingAfterAFailure() {
    IOException failure = new IOException();
    assertThatThrownBy(() -> p.callWith("java", q.with("program", Expr.raise(failure))::runChecked))
        .isSameAs(failure);
    assertThatThrownBy(() -> p.runWith("java", Expr.raise(failure)::run)).hasCause(failure);
    assertThat(List.of(p.get(), q.get())).containsOnly("initial");
  }

  @Test
  void anotherThreadSeesNoBinding() {
    assertThat(p.with("bound", Expr.call(() -> Threads.onAnother(p::get))).run())
        .isEqualTo("initial");
  }

  @Test
  void recoveryAndCleanupsSeeTheBindingsOfTheirOwnPlace() {
    p.with(
            "outer",
            p.with("middle", p.with("inner", Expr.<Void>raise(new IOException())).ensuring(logP))
                .catching(IOException.class, e -> logP))
        .run();
    p.with(
            "outer",
            p.with("inner", Expr.<Void>raise(new IOException()))
                .catching(IOException.class, e -> logP))
        .run();
    assertThat(events).hasToString("middle outer outer");
  }

  @Test
  void aContinuationCarriesItsOwnBindingsAndSeesTheRestWhereItIsResumed() {
    Parking<Void> parking = new Parking<>();
    q.with(
            "captor",
            parking.around(
                p.with("own", parking.here().then(p.read().zip(q.read(), (a, b) -> a + " " + b)))))
        .run();
    assertThat(p.with("resumer", q.with("resumer", parking.latest().resume(null))).run())
        .isEqualTo("own resumer");
  }

  @Test
  void aGeneratorReadsFromWhoeverAdvancesIt() {
    Cursor<String> cursor =
        p.getWith(
            "creator",
            () ->
                Generator.<String>of(out -> Expr.range(0, 3, turn -> out.yield(p.get())))
                    .iterator());
    assertThat(
            List.of(
                p.getWith("first", cursor::next),
                p.with("second", Expr.call(cursor::next)).run(),
                cursor.next()))
        .containsExactly("first", "second", "initial");
  }

  @Test
  void aGeneratorKeepsItsOwnBindingAndTheConsumerNeverSeesIt() {
    Generator<String> own =
        Generator.of(out -> p.with("own", Expr.range(0, 2, turn -> p.read().flatMap(out::yield))));
    p.runWith("cursor", () -> own.forEach(value -> events.add(value + "/" + p.get())));
    p.with("each", own.each(value -> events.log(value + "/" + p.get()))).run();
    assertThat(events).hasToString("own/cursor own/cursor own/each own/each");
  }

  @Test
  void theConverterSeesEachValueOnce() {
    Parameter<String> loud = Parameter.of("loud", "a", value -> value + "!");
    assertThat(loud.get()).isEqualTo("a!");
    assertThat(loud.with("b", loud.read()).run()).isEqualTo("b!");
    assertThat(loud.getWith("c", Parameterization::current).with(loud.read()).run())
        .isEqualTo("c!");
    assertThat(Parameterization.current().and(loud, "d").with(loud.read()).run()).isEqualTo("d!");
  }

  @Test
  void setChangesTheNearestBindingForAllWhoShareIt() throws Exception {
    Parameter<String> cell = Parameter.mutable("cell", "initial", UnaryOperator.identity());
    Callable<String> setElsewhere =
        () -> {
          Threads.onAnother(
              Executors.callable(Parameterization.current().wrapRunnable(() -> cell.set("set"))));
          return cell.get();
        };
    assertThat(cell.callWith("bound", setElsewhere)).isEqualTo("set");
    assertThat(cell.get()).isEqualTo("initial");
  }

  @Test
  void eachRunOfABindingHasACellOfItsOwn() {
    Parameter<Integer> count = Parameter.mutable("count", 0, UnaryOperator.identity());
    Expr<Integer> bump =
        count.with(10, Expr.exec(() -> count.set(count.get() + 1)).then(count.read()));
    assertThat(List.of(bump.run(), bump.run())).containsOnly(11);
  }

  @Test
  void manyParametersAreAllFoundOnOneFrameOrMany() {
    List<Parameter<Integer>> all =
        IntStream.range(0, 3000).mapToObj(i -> Parameter.of("p" + i, -1)).toList();
    Expr<List<Integer>> readAll = Expr.traverse(all, Parameter::read);
    Expr<List<Integer>> program =
        readAll.flatMap(
            direct ->
                Parameterization.current()
                    .with(readAll)
                    .map(viaSnapshot -> direct.equals(viaSnapshot) ? direct : List.of()));
    for (int i = 0; i < all.size(); i++) {
      program =
          all.get(i)
              .with(
                  i,
                  i % 100 == 0
                      ? program.ensuring(Expr.unit())
                      : i % 7 == 0 ? program.map(values -> values) : program);
    }
    assertThat(program.run()).isEqualTo(IntStream.range(0, all.size()).boxed().toList());
  }
}
