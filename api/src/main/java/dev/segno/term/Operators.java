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
 * Segno's control operators, as procedures that a {@link Term} can apply or pass around.
 *
 * <pre>{@code
 * Term tag = Term.constant(PromptTag.named("exit"));
 * Term leave = Operators.ABORT.apply(tag, Term.constant(1));
 * Term body = Term.begin(leave, Term.constant(2));
 * Operators.PROMPT.apply(tag, Term.thunk(body)).compile().run(); // => 1
 * }</pre>
 *
 * <p>Each entry shows a call as a term prints it, with optional arguments in brackets. A
 * <em>thunk</em> is a procedure of no arguments, which {@link Term#thunk} makes. A <em>prompt</em>
 * is a boundary in a running program, and a {@link PromptTag} names it. A <em>continuation</em> is
 * the work that is left to do.
 *
 * <p>A wrong number or type of arguments raises {@link TermException}. Continuations, effects and
 * parameters need no operator, since a term applies them as procedures.
 */
public final class Operators {
  /**
   * {@code (prompt tag thunk [on-abort])} calls the thunk inside a prompt, which is a boundary that
   * the other operators of the {@link PromptTag} reach up to. An abort brings a thunk to the
   * prompt. The procedure {@code on-abort} gets that thunk, with the prompt gone; with no {@code
   * on-abort}, that thunk runs inside a new prompt.
   */
  public static final Term PROMPT = operator("prompt", 2, 3, Operators::prompt);

  /**
   * {@code (prompt0 tag thunk)} calls the thunk inside a prompt of the {@link PromptTag}. A thunk
   * that an abort brings to this prompt runs outside it, and so can reach the next prompt out.
   */
  public static final Term PROMPT0 =
      operator("prompt0", 2, call -> call.tag(0).prompt0(call.thunk(1)));

  /**
   * {@code (abort tag value)} leaves everything up to the nearest prompt of the tag, running
   * cleanups on the way, and makes that prompt give the value. With no such prompt it raises {@link
   * dev.segno.ContinuationViolation}.
   */
  public static final Term ABORT = operator("abort", 2, call -> call.tag(0).abort(call.value(1)));

  /**
   * {@code (abort-with tag thunk)} leaves everything up to the nearest prompt of the tag, running
   * cleanups on the way, and hands that prompt the thunk to call. With no such prompt it raises
   * {@link dev.segno.ContinuationViolation}.
   */
  public static final Term ABORT_WITH =
      operator("abort-with", 2, call -> call.tag(0).abortWith(call.thunk(1)));

  /** {@code (prompt-available? tag)} tells whether the call is inside a prompt of the tag. */
  public static final Term PROMPT_AVAILABLE =
      operator("prompt-available?", 1, call -> call.tag(0).isAvailable());

  /**
   * {@code (capture tag receiver)} copies the work that is left up to the nearest prompt of the
   * tag, and calls the receiver with the copy as a {@link Continuation}. The work also stays in
   * place, and gets the receiver's value. A missing prompt, or a barrier before it, raises {@link
   * dev.segno.ContinuationViolation}.
   */
  public static final Term CAPTURE =
      operator("capture", 2, call -> call.tag(0).capture(call.unary(1)));

  /**
   * {@code (call/cc [tag] receiver)} calls the receiver with a {@link Jump} to this point. Applying
   * the jump to a value makes this call give that value, even if the call has returned before. The
   * jump reaches up to the nearest prompt of the tag; with no tag it is valid only in the same run
   * or fiber. A missing prompt raises {@link dev.segno.ContinuationViolation}.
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

  /**
   * {@code (shift tag receiver)} suspends the work that is left up to the nearest prompt of the
   * tag, and calls the receiver with that work as a {@link Continuation}. The prompt gives the
   * receiver's value, and each resumption runs inside a new {@code prompt}. A missing prompt, or a
   * barrier before it, raises {@link dev.segno.ContinuationViolation}.
   */
  public static final Term SHIFT = operator("shift", 2, call -> call.tag(0).shift(call.unary(1)));

  /**
   * {@code (shift0 tag receiver)} suspends the work that is left up to the nearest prompt of the
   * tag, and calls the receiver with that work as a {@link Continuation}. The prompt gives the
   * receiver's value, and each resumption runs inside a new {@code prompt0}. A missing prompt, or a
   * barrier before it, raises {@link dev.segno.ContinuationViolation}.
   */
  public static final Term SHIFT0 =
      operator("shift0", 2, call -> call.tag(0).shift0(call.unary(1)));

  /**
   * {@code (control tag receiver)} suspends the work that is left up to the nearest prompt of the
   * tag, and calls the receiver with that work as a {@link Continuation}. The prompt gives the
   * receiver's value, and a resumption gets no prompt of its own. A missing prompt, or a barrier
   * before it, raises {@link dev.segno.ContinuationViolation}.
   */
  public static final Term CONTROL =
      operator("control", 2, call -> call.tag(0).control(call.unary(1)));

  /**
   * {@code (resume-with k thunk)} goes to the point where a {@link Continuation} or a {@link Jump}
   * was captured, and calls the thunk there to get the value for that point.
   */
  public static final Term RESUME_WITH =
      operator(
          "resume-with",
          2,
          call ->
              call.value(0) instanceof Jump<?>
                  ? call.<Jump<Object>>get(0, Jump.class).jumpWith(call.thunk(1))
                  : continuation(call).resumeWith(call.thunk(1)));

  /**
   * {@code (discard k)} gives up a suspended {@link Continuation}, and runs the cleanups inside it.
   * It does nothing the second time, or after a resumption.
   */
  public static final Term DISCARD = operator("discard", 1, call -> continuation(call).discard());

  /**
   * {@code (dynamic-wind before thunk after)} calls the thunk and gives its value. The thunk {@code
   * before} runs at every entry, and the thunk {@code after} at every exit. A suspension counts as
   * an exit, and a resumption as an entry.
   */
  public static final Term DYNAMIC_WIND =
      operator(
          "dynamic-wind",
          3,
          call -> Control.dynamicWind(call.thunk(0), call.thunk(1), call.thunk(2)));

  /**
   * {@code (barrier thunk)} calls a thunk that may be left early, but never suspended or entered a
   * second time. An attempt at either raises {@link dev.segno.ContinuationViolation}.
   */
  public static final Term BARRIER = operator("barrier", 1, call -> Control.barrier(call.thunk(0)));

  /**
   * {@code (ensuring thunk cleanup)} calls the thunk and gives its value. Like a {@code finally}
   * block, the thunk {@code cleanup} runs when the first thunk is left for good, but not when that
   * thunk is only suspended.
   */
  public static final Term ENSURING =
      operator("ensuring", 2, call -> call.thunk(0).ensuring(call.thunk(1)));

  /**
   * {@code (bracket acquire use release)} gets a resource from the thunk {@code acquire}, and gives
   * what the procedure {@code use} makes of the resource. However {@code use} ends, the procedure
   * {@code release} gets the resource exactly once.
   */
  public static final Term BRACKET =
      operator("bracket", 3, call -> Expr.bracket(call.thunk(0), call.unary(1), call.unary(2)));

  /**
   * {@code (first-mark key none)} gives the innermost value that {@link Term#withMark} has attached
   * under the key, or {@code none} if there is no such mark.
   */
  public static final Term FIRST_MARK =
      operator(
          "first-mark", 2, call -> call.key(0).first().map(mark -> mark.orElse(call.value(1))));

  /**
   * {@code (all-marks key)} gives a {@code List} of the values that {@link Term#withMark} has
   * attached under the key to the unfinished calls, innermost first.
   */
  public static final Term ALL_MARKS = operator("all-marks", 1, call -> call.key(0).all());

  /**
   * {@code (immediate-mark key receiver none)} calls the receiver with the value that {@link
   * Term#withMark} has attached under the key to the current call alone, or with {@code none} if
   * there is no such mark.
   */
  public static final Term IMMEDIATE_MARK = Term.constant(ImmediateMark.OPERATOR);

  /**
   * {@code (current-marks [tag])} gives a {@link MarkSet} with the marks of all the unfinished
   * calls, or of those inside the nearest prompt of the tag. A missing prompt raises {@link
   * dev.segno.ContinuationViolation}.
   */
  public static final Term CURRENT_MARKS =
      operator(
          "current-marks",
          0,
          1,
          call -> call.count() == 0 ? MarkSet.current() : call.tag(0).marks());

  /**
   * {@code (parameterize parameter value thunk)} calls the thunk, in tail position, with a {@link
   * Parameter} bound to the value.
   */
  public static final Term PARAMETERIZE =
      operator(
          "parameterize",
          3,
          call ->
              call.<Parameter<Object>>get(0, Parameter.class).with(call.value(1), call.thunk(2)));

  /**
   * {@code (with-parameterization bindings thunk)} calls the thunk with the parameter bindings of a
   * {@link Parameterization} in place of the current ones.
   */
  public static final Term WITH_PARAMETERIZATION =
      operator(
          "with-parameterization",
          2,
          call -> call.get(0, Parameterization.class).with(call.thunk(1)));

  /** {@code (raise throwable)} fails with the exception, as a {@code throw} statement does. */
  public static final Term RAISE =
      operator("raise", 1, call -> Expr.raise(call.get(0, Throwable.class)));

  /**
   * {@code (raise-continuable throwable)} raises an exception that a {@code with-handler} may
   * answer, and gives that answer. A {@code catching} that is nearer takes the exception as an
   * ordinary failure.
   */
  public static final Term RAISE_CONTINUABLE =
      operator(
          "raise-continuable",
          1,
          call -> Exceptions.raiseContinuable(call.get(0, Throwable.class), Object.class));

  /**
   * {@code (with-handler class handler thunk)} calls the thunk. An exception of the class is passed
   * to the handler at the place of the raise, before any cleanup runs. The handler's value answers
   * a {@code raise-continuable}; returning to any other raise raises {@link
   * dev.segno.HandlerReturned}.
   */
  public static final Term WITH_HANDLER =
      operator(
          "with-handler",
          3,
          call -> Exceptions.withHandler(call.failureType(0), call.unary(1), call.thunk(2)));

  /**
   * {@code (catching class recover thunk)} calls the thunk. If the thunk raises an exception of the
   * class, the thunk's cleanups run, and then {@code recover} gets the exception and gives the
   * value, as a {@code catch} block does.
   */
  public static final Term CATCHING =
      operator("catching", 3, call -> call.thunk(2).catching(call.failureType(0), call.unary(1)));

  /** {@code (delay thunk)} makes a {@link Lazy}, which calls the thunk when it is first forced. */
  public static final Term DELAY = operator("delay", 1, call -> Expr.of(Lazy.of(call.thunk(0))));

  /**
   * {@code (force lazy)} gives the value of a {@link Lazy}, or raises its failure. The first force
   * computes that outcome, and later ones reuse it.
   */
  public static final Term FORCE =
      operator("force", 1, call -> call.<Lazy<?>>get(0, Lazy.class).force());

  /**
   * {@code (handle handler thunk)} calls the thunk, and lets a {@link Handler} take the effects
   * that the thunk performs.
   */
  public static final Term HANDLE =
      operator("handle", 2, call -> handler(call).handle(call.thunk(1)));

  /**
   * {@code (on-return procedure)} makes a {@link Handler} that takes no effect yet, and passes the
   * value of the handled thunk through the procedure.
   */
  public static final Term ON_RETURN =
      operator("on-return", 1, call -> Expr.of(Handler.returningWith(call.unary(0))));

  /**
   * {@code (on-answer handler effect clause)} gives a {@link Handler} with one more clause. The
   * clause gets the effect's argument, and its value goes back to the code that performed the
   * effect.
   */
  public static final Term ON_ANSWER =
      operator("on-answer", 3, call -> Expr.of(handler(call).answer(effect(call), call.unary(2))));

  /**
   * {@code (on-abort handler effect clause)} gives a {@link Handler} with one more clause. The
   * effect ends the handled thunk and runs its cleanups. The clause then gets the effect's
   * argument, and gives the value of {@code handle}.
   */
  public static final Term ON_ABORT =
      operator("on-abort", 3, call -> Expr.of(handler(call).abort(effect(call), call.unary(2))));

  /**
   * {@code (on-control handler effect clause)} gives a {@link Handler} with one more clause. The
   * effect suspends the handled thunk. The clause gets the effect's argument and a {@link
   * Continuation} to resume or discard, and gives the value of {@code handle}. The resumed thunk is
   * still under the handler.
   */
  public static final Term ON_CONTROL =
      operator(
          "on-control", 3, call -> Expr.of(handler(call).control(effect(call), call.binary(2))));

  /**
   * {@code (on-shallow handler effect clause)} gives a {@link Handler} with one more clause. The
   * effect suspends the handled thunk. The clause gets the effect's argument and a {@link
   * Continuation} to resume or discard, and gives the value of {@code handle}. The resumed thunk is
   * no longer under the handler.
   */
  public static final Term ON_SHALLOW =
      operator(
          "on-shallow", 3, call -> Expr.of(handler(call).shallow(effect(call), call.binary(2))));

  /**
   * {@code (run expr)} runs a value that is an {@link Expr}, in tail position, and gives or raises
   * what that program does.
   */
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
