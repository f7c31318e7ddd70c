package dev.segno.test.term;

import static dev.segno.term.Operators.HANDLE;
import static dev.segno.term.Operators.ON_ANSWER;
import static dev.segno.term.Operators.PARAMETERIZE;
import static dev.segno.term.Operators.PROMPT;
import static dev.segno.term.Operators.SHIFT;
import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.embed;
import static dev.segno.term.Term.host;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.thunk;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.ADD;
import static dev.segno.test.term.Terms.KEY;
import static dev.segno.test.term.Terms.LIST;
import static dev.segno.test.term.Terms.MARK;
import static dev.segno.test.term.Terms.num;
import static dev.segno.test.term.Terms.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.generator.Generator;
import dev.segno.term.Procedure;
import dev.segno.term.Term;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Continuations, marks, parameters and effects pass through both front ends. */
class InteropTest {
  private final PromptTag<Object> tag = PromptTag.named("tag");

  @Test
  void anExprCapturesTheFramesOfATerm() {
    Expr<Object> twice = tag.shift(k -> k.resume(1).flatMap(k::resume));
    assertThat(run(PROMPT.apply(constant(tag), thunk(ADD.apply(num(10), embed(twice))))))
        .isEqualTo(21);
  }

  @Test
  void aTermCapturesTheFramesOfAnExpr() {
    Term twice = SHIFT.apply(constant(tag), lambda(k -> k.apply(k.apply(constant("a")))));
    assertThat(tag.prompt(twice.compile().map(text -> text + "!")).run()).isEqualTo("a!!");
  }

  @Test
  void aTermAndAnExprInTailPositionShareOneFrame() {
    Term inner = withMark(KEY, num(2), embed(MARK.with(3, MARK.all())));
    assertThat(MARK.with(1, inner.compile()).run()).isEqualTo(List.of(3));
    assertThat(MARK.with(1, let("x", inner, x -> x).compile()).run()).isEqualTo(List.of(3, 1));
  }

  @Test
  void aHostFunctionSeesTheParametersThatATermBinds() {
    Parameter<String> user = Parameter.of("user", "nobody");
    Term both = LIST.apply(constant(user).apply(), host("user", user::get).apply());
    assertThat(
            run(LIST.apply(PARAMETERIZE.apply(constant(user), constant("ada"), thunk(both)), both)))
        .isEqualTo(List.of(List.of("ada", "ada"), List.of("nobody", "nobody")));
  }

  @Test
  void applyingAMutableParameterToAValueSetsIt() {
    Parameter<Integer> level = Parameter.mutable("level", 0, n -> n * 2);
    assertThat(
            level
                .with(1, begin(constant(level).apply(num(4)), embed(level.read())).compile())
                .run())
        .isEqualTo(8);
  }

  @Test
  void aTermHandlesTheEffectOfAnExpr() {
    Effect<Integer, Integer> ask = Effect.named("ask");
    Term handler =
        ON_ANSWER.apply(constant(Handler.identity()), constant(ask), lambda(n -> ADD.apply(n, n)));
    assertThat(run(HANDLE.apply(handler, thunk(embed(ask.perform(4).map(n -> n + 1))))))
        .isEqualTo(9);
  }

  @Test
  void aTermYieldsToAGeneratorThroughAProcedureInJava() {
    Generator<Object> items =
        Generator.of(
            out -> {
              Procedure emit = arguments -> out.yield(arguments[0]).thenReturn(arguments[0]);
              return constant(emit)
                  .apply(ADD.apply(num(1), constant(emit).apply(num(1))))
                  .compile();
            });
    assertThat(items.toList()).containsExactly(1, 2);
  }

  @Test
  void javaCallsAClosureAsOftenAsItLikes() {
    Procedure add = (Procedure) run(let("base", num(10), base -> lambda(n -> ADD.apply(base, n))));
    Object[] arguments = {5};
    Expr<Object> call = add.call(arguments);
    arguments[0] = 6;
    assertThat(call.zip(call, List::of).run()).isEqualTo(List.of(15, 15));
  }

  @Test
  void whatATermCanApplyIsAProcedureToJava() {
    assertThat(Procedure.from(Parameter.of("p", 3)).orElseThrow().call().run()).isEqualTo(3);
    assertThat(Procedure.from(run(ADD)).orElseThrow().call(1, 2).run()).isEqualTo(3);
    assertThat(Procedure.from("text")).isEmpty();
    assertThat(Procedure.from(null)).isEmpty();
  }

  @Test
  void whatAHostFunctionThrowsIsRaisedAsItIsUnderTheMarksOfTheCall() {
    IOException failure = new IOException("disk");
    Term fail =
        host(
            "fail",
            () -> {
              throw failure;
            });
    Expr<Object> marked = LIST.apply(withMark(KEY, num(1), LIST.apply(fail.apply()))).compile();
    Expr<Object> handled =
        Exceptions.withHandler(
            IOException.class,
            e -> MARK.all().flatMap(marks -> tag.abort(List.of(e, marks))),
            marked);
    assertThat(tag.prompt(handled).run()).isEqualTo(List.of(failure, List.of(1)));
  }
}
