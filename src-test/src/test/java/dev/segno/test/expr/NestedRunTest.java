package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.HandlerReturned;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.test.support.Events;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** A {@code run()} that Java code calls inside a program. */
class NestedRunTest {
  private final Events events = new Events();

  @Test
  void seesTheCallersParametersButNotItsMarksOrPrompts() {
    Parameter<String> parameter = Parameter.of("parameter", "unbound");
    MarkKey<String> key = MarkKey.named("key");
    PromptTag<Void> tag = PromptTag.named("tag");
    Expr<Void> inner =
        parameter
            .read()
            .flatMap(events::log)
            .then(key.all().flatMap(events::log))
            .then(tag.isAvailable().flatMap(events::log));
    parameter.with("bound", key.with("mark", tag.prompt(Expr.call(inner::run)))).run();
    assertThat(events).hasToString("bound [] false");
  }

  @Test
  void itsBindingsEndWithIt() {
    Parameter<String> parameter = Parameter.of("parameter", "unbound");
    Expr<String> both =
        Expr.call(() -> parameter.with("inner", parameter.read()).run() + " " + parameter.get());
    assertThat(parameter.with("outer", both).run()).isEqualTo("inner outer");
  }

  @Test
  void itsCheckedFailureIsUnwrappedOnTheWayBackIn() {
    IOException failure = new IOException();
    Expr<Object> twiceNested = Expr.call(Expr.call(Expr.raise(failure)::run)::run);
    assertThat(twiceNested.catching(IOException.class, Expr::of).run()).isSameAs(failure);
  }

  @Test
  void itUnwindsBeforeAnOuterHandlerSeesItsFailure() {
    Expr<Object> inner = Expr.raise(new IOException()).ensuring(events.log("cleanup"));
    Exceptions.withHandler(
            IOException.class, failure -> events.log("handler"), Expr.call(inner::run))
        .catching(HandlerReturned.class, returned -> Expr.unit())
        .run();
    assertThat(events).hasToString("cleanup handler");
  }

  @Test
  void anAbortToTheDefaultTagEndsOnlyTheNestedRun() {
    Expr<Object> inner = PromptTag.defaultTag().abort("aborted");
    assertThat(Expr.call(inner::run).map(value -> value + ", then on").run())
        .isEqualTo("aborted, then on");
  }
}
