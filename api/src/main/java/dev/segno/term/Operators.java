package dev.segno.term;

import dev.segno.Continuation;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Jump;
import dev.segno.Lazy;
import dev.segno.MarkSet;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.internal.term.runtime.ImmediateMark;
import dev.segno.internal.term.runtime.Operator;

/**
 * The control operators, each a procedure that a term can apply or pass around.
 *
 * <pre>{@code
 * Term tag = Term.constant(PromptTag.named("exit"));
 * Operators.PROMPT.apply(tag, Term.thunk(Operators.ABORT.apply(tag, Term.constant(1))));
 * }</pre>
 *
 * <p>Each means what its method on {@link Expr}s does, tail positions included, and takes a thunk
 * where that takes an {@code Expr}. Continuations, effects and parameters need no operator: a term
 * applies them, as {@link Procedure#from} tells.
 */
public final class Operators {
  /**
   * {@code (prompt tag thunk [on-abort])}: calls the thunk under a prompt. After an abort, {@code
   * on-abort} gets the abort's thunk, with the prompt gone; without it, that thunk runs under a new
   * prompt.
   */
  public static final Term PROMPT = operator("prompt", 2, 3, Operators::prompt);

  /** {@code (prompt0 tag thunk)}: a prompt that is gone when an abort's thunk runs. */
  public static final Term PROMPT0 =
      operator("prompt0", 2, call -> call.tag(0).prompt0(call.thunk(1)));

  /** {@code (abort tag value)}: leaves the nearest prompt with a value. */
  public static final Term ABORT = operator("abort", 2, call -> call.tag(0).abort(call.value(1)));

  /**
   * {@code (abort-with tag thunk)}: drops the continuation up to the nearest prompt, and hands it
   * the thunk.
   */
  public static final Term ABORT_WITH =
      operator("abort-with", 2, call -> call.tag(0).abortWith(call.thunk(1)));

  /** {@code (prompt-available? tag)}: whether the continuation has a prompt for the tag. */
  public static final Term PROMPT_AVAILABLE =
      operator("prompt-available?", 1, call -> call.tag(0).isAvailable());

  /**
   * {@code (capture tag receiver)}: calls the receiver with the composable {@link Continuation},
   * which stays in place.
   */
  public static final Term CAPTURE =
      operator("capture", 2, call -> call.tag(0).capture(call.unary(1)));

  /**
   * {@code (call/cc [tag] receiver)}: calls the receiver with a {@link Jump}, as {@link
   * Control#callCC} or {@link PromptTag#callCC} does.
   */
  public static final Term CALL_CC =
      operator(
          "call/cc",
          1,
          2,
          call ->
              call.count() == 1
                  ? Control.callCC(call.unary(0))
                  : call.tag(0).callCC(call.unary(1)));

  /** {@code (shift tag receiver)}: see {@link PromptTag#shift}. */
  public static final Term SHIFT = operator("shift", 2, call -> call.tag(0).shift(call.unary(1)));

  /** {@code (shift0 tag receiver)}: see {@link PromptTag#shift0}. */
  public static final Term SHIFT0 =
      operator("shift0", 2, call -> call.tag(0).shift0(call.unary(1)));

  /** {@code (control tag receiver)}: see {@link PromptTag#control}. */
  public static final Term CONTROL =
      operator("control", 2, call -> call.tag(0).control(call.unary(1)));

  /**
   * {@code (resume-with k thunk)}: calls the thunk inside a {@link Continuation} or a {@link Jump}.
   */
  public static final Term RESUME_WITH =
      operator(
          "resume-with",
          2,
          call ->
              call.value(0) instanceof Jump<?>
                  ? call.<Jump<Object>>get(0, Jump.class).jumpWith(call.thunk(1))
                  : continuation(call).resumeWith(call.thunk(1)));

  /** {@code (discard k)}: runs the pending cleanups of a {@link Continuation}. */
  public static final Term DISCARD = operator("discard", 1, call -> continuation(call).discard());

  /** {@code (dynamic-wind before thunk after)}: see {@link Control#dynamicWind}. */
  public static final Term DYNAMIC_WIND =
      operator(
          "dynamic-wind",
          3,
          call -> Control.dynamicWind(call.thunk(0), call.thunk(1), call.thunk(2)));

  /** {@code (barrier thunk)}: see {@link Control#barrier}. */
  public static final Term BARRIER = operator("barrier", 1, call -> Control.barrier(call.thunk(0)));

  /** {@code (ensuring thunk cleanup)}: see {@link Expr#ensuring}. */
  public static final Term ENSURING =
      operator("ensuring", 2, call -> call.thunk(0).ensuring(call.thunk(1)));

  /**
   * {@code (bracket acquire use release)}: a thunk and two procedures of the resource, as in {@link
   * Expr#bracket}.
   */
  public static final Term BRACKET =
      operator("bracket", 3, call -> Expr.bracket(call.thunk(0), call.unary(1), call.unary(2)));

  /** {@code (first-mark key none)}: the nearest mark for the key, or else {@code none}. */
  public static final Term FIRST_MARK =
      operator(
          "first-mark", 2, call -> call.key(0).first().map(mark -> mark.orElse(call.value(1))));

  /** {@code (all-marks key)}: a {@code List} of the marks for the key, innermost first. */
  public static final Term ALL_MARKS = operator("all-marks", 1, call -> call.key(0).all());

  /**
   * {@code (immediate-mark key receiver none)}: calls the receiver with the current frame's mark,
   * or else {@code none}.
   */
  public static final Term IMMEDIATE_MARK = Term.constant(ImmediateMark.OPERATOR);

  /**
   * {@code (current-marks [tag])}: the {@link MarkSet} of the whole continuation, or up to a
   * prompt.
   */
  public static final Term CURRENT_MARKS =
      operator(
          "current-marks",
          0,
          1,
          call -> call.count() == 0 ? MarkSet.current() : call.tag(0).marks());

  /** {@code (parameterize parameter value thunk)}: see {@link Parameter#with}. */
  public static final Term PARAMETERIZE =
      operator(
          "parameterize",
          3,
          call ->
              call.<Parameter<Object>>get(0, Parameter.class).with(call.value(1), call.thunk(2)));

  /** {@code (with-parameterization bindings thunk)}: see {@link Parameterization#with}. */
  public static final Term WITH_PARAMETERIZATION =
      operator(
          "with-parameterization",
          2,
          call -> call.get(0, Parameterization.class).with(call.thunk(1)));

  /** {@code (raise throwable)}: see {@link Expr#raise}. */
  public static final Term RAISE =
      operator("raise", 1, call -> Expr.raise(call.get(0, Throwable.class)));

  /** {@code (raise-continuable throwable)}: gives the answer of the nearest handler. */
  public static final Term RAISE_CONTINUABLE =
      operator(
          "raise-continuable",
          1,
          call -> Exceptions.raiseContinuable(call.get(0, Throwable.class), Object.class));

  /** {@code (with-handler class handler thunk)}: see {@link Exceptions#withHandler}. */
  public static final Term WITH_HANDLER =
      operator(
          "with-handler",
          3,
          call -> Exceptions.withHandler(call.failureType(0), call.unary(1), call.thunk(2)));

  /** {@code (catching class recover thunk)}: see {@link Expr#catching}. */
  public static final Term CATCHING =
      operator("catching", 3, call -> call.thunk(2).catching(call.failureType(0), call.unary(1)));

  /** {@code (delay thunk)}: makes a {@link Lazy}. */
  public static final Term DELAY = operator("delay", 1, call -> Expr.of(Lazy.of(call.thunk(0))));

  /** {@code (force lazy)}: see {@link Lazy#force}. */
  public static final Term FORCE =
      operator("force", 1, call -> call.<Lazy<?>>get(0, Lazy.class).force());

  /** {@code (handle handler thunk)}: calls the thunk under an effect {@link Handler}. */
  public static final Term HANDLE =
      operator("handle", 2, call -> handler(call).handle(call.thunk(1)));

  /** {@code (on-return procedure)}: a {@link Handler} with a return clause and no other. */
  public static final Term ON_RETURN =
      operator("on-return", 1, call -> Expr.of(Handler.returningWith(call.unary(0))));

  /** {@code (on-answer handler effect clause)}: see {@link Handler#answer}. */
  public static final Term ON_ANSWER =
      operator("on-answer", 3, call -> Expr.of(handler(call).answer(effect(call), call.unary(2))));

  /** {@code (on-abort handler effect clause)}: see {@link Handler#abort}. */
  public static final Term ON_ABORT =
      operator("on-abort", 3, call -> Expr.of(handler(call).abort(effect(call), call.unary(2))));

  /** {@code (on-control handler effect clause)}: see {@link Handler#control}. */
  public static final Term ON_CONTROL =
      operator(
          "on-control", 3, call -> Expr.of(handler(call).control(effect(call), call.binary(2))));

  /** {@code (on-shallow handler effect clause)}: see {@link Handler#shallow}. */
  public static final Term ON_SHALLOW =
      operator(
          "on-shallow", 3, call -> Expr.of(handler(call).shallow(effect(call), call.binary(2))));

  /** {@code (run expr)}: runs a value that is an {@link Expr}, in tail position. */
  public static final Term RUN = operator("run", 1, call -> call.<Expr<?>>get(0, Expr.class));

  private Operators() {}

  private static Term operator(String name, int arity, Fn<Operator.Call, Expr<?>> definition) {
    return operator(name, arity, arity, definition);
  }

  private static Term operator(
      String name, int fewest, int most, Fn<Operator.Call, Expr<?>> definition) {
    return Term.constant(new Operator(name, fewest, most, definition));
  }

  private static Expr<?> prompt(Operator.Call call) {
    if (call.count() == 2) {
      return call.tag(0).prompt(call.thunk(1));
    }
    Fn<Object, Expr<Object>> onAbort = call.unary(2);
    return call.tag(0)
        .prompt(
            call.thunk(1),
            instead -> onAbort.apply(new Operator("abort-thunk", 0, 0, none -> instead)));
  }

  private static Continuation<Object, Object> continuation(Operator.Call call) {
    return call.get(0, Continuation.class);
  }

  private static Handler<Object, Object> handler(Operator.Call call) {
    return call.get(0, Handler.class);
  }

  private static Effect<Object, Object> effect(Operator.Call call) {
    return call.get(1, Effect.class);
  }
}
