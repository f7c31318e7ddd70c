package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.internal.control.AbortExpr;
import dev.segno.internal.control.CaptureExpr;
import dev.segno.internal.control.Prompt;
import dev.segno.internal.control.PromptKey;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.marks.MarkView;
import org.jspecify.annotations.Nullable;

/**
 * Names a kind of prompt. A prompt is a point in a running program that the code inside it can
 * leave to, or can capture the program up to.
 *
 * <pre>{@code
 * PromptTag<String> exit = PromptTag.named("exit");
 * Expr<String> search =
 *     Expr.forEach(List.of(3, 8, 5), n -> n > 7 ? exit.abort("found " + n) : Expr.unit())
 *         .thenReturn("none");
 * exit.prompt(search).run(); // => found 8
 * }</pre>
 *
 * <p>Every operator acts on the nearest prompt of its tag, and raises {@link ContinuationViolation}
 * if there is none. No prompt is visible from another fiber or from a nested {@code run()}.
 *
 * @param <R> the type of the value that a prompt of this tag gives
 */
public final class PromptTag<R extends @Nullable Object> {
  private static final PromptTag<@Nullable Object> DEFAULT = new PromptTag<>(PromptKey.DEFAULT);

  final PromptKey tag;

  private PromptTag(PromptKey tag) {
    this.tag = tag;
  }

  private PromptTag(String name) {
    this.tag = new PromptKey(name, this);
  }

  /**
   * Makes a new tag, unlike every other.
   *
   * @param <R> the type of the value that its prompts give
   * @param name what messages call the tag
   * @return the tag
   */
  public static <R extends @Nullable Object> PromptTag<R> named(String name) {
    return new PromptTag<>(name);
  }

  /**
   * Gives the tag of the prompt that every run and fiber starts under. An abort to that prompt ends
   * the run or fiber, and nothing checks that the value has the type which the caller expects.
   *
   * @return the default tag
   */
  public static PromptTag<@Nullable Object> defaultTag() {
    return DEFAULT;
  }

  /**
   * Runs a body inside a prompt of this tag. The program that {@link #abortWith}, {@link #shift} or
   * {@link #control} brings to the prompt also runs inside it. The literature calls this reset.
   *
   * @param body the program to run inside the prompt
   * @return a program that gives the body's value, or the value that an operator brings to the
   *     prompt
   */
  @CheckReturnValue
  public Expr<R> prompt(Expr<? extends R> body) {
    return EnterExpr.of(tag.keeping, body);
  }

  /**
   * Runs a body inside a prompt of this tag. The program that {@link #abortWith}, {@link #shift0}
   * or {@link #control} brings to the prompt runs outside it, and so can reach the next prompt out.
   *
   * @param body the program to run inside the prompt
   * @return a program that gives the body's value, or the value that an operator brings to the
   *     prompt
   */
  @CheckReturnValue
  public Expr<R> prompt0(Expr<? extends R> body) {
    return EnterExpr.of(tag.removing, body);
  }

  /**
   * Runs a body inside a prompt of this tag, with a function that decides what an abort leads to.
   *
   * @param body the program to run inside the prompt
   * @param onAbort gets, not yet run, the program that an abort or a suspension brings to the
   *     prompt; the function's own program runs outside the prompt
   * @return a program that gives the body's value, or that of {@code onAbort}
   */
  @CheckReturnValue
  public Expr<R> prompt(Expr<? extends R> body, Fn<Expr<R>, ? extends Expr<? extends R>> onAbort) {
    return EnterExpr.of(new Prompt(tag, false, Casts.untyped(onAbort, "onAbort")), body);
  }

  /**
   * Leaves everything up to the nearest prompt of this tag, and runs the cleanups on the way. No
   * {@code catching} sees an abort.
   *
   * @param <T> any type, since the abort gives no value here
   * @param value what the prompt gives
   * @return a program that never returns; it raises {@link ContinuationViolation} if there is no
   *     prompt of this tag
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> abort(R value) {
    return abortWith(Expr.of(value));
  }

  /**
   * Leaves everything up to the nearest prompt of this tag, runs the cleanups on the way, and has
   * the prompt run another program.
   *
   * @param <T> any type, since the abort gives no value here
   * @param instead runs in place of the prompt's body
   * @return a program that never returns; it raises {@link ContinuationViolation} if there is no
   *     prompt of this tag
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> abortWith(Expr<? extends R> instead) {
    return new AbortExpr<>(tag, instead);
  }

  /**
   * Captures the rest of the program up to the nearest prompt of this tag, without leaving it. The
   * cleanups stay with the running program.
   *
   * @param <T> the type of the value at this point
   * @param receiver gets the continuation; its program runs at this point, in tail position
   * @return a program that gives the receiver's value; it raises {@link ContinuationViolation} if
   *     there is no prompt of this tag, or if a barrier lies before it
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> capture(
      Fn<Continuation<T, R>, ? extends Expr<? extends T>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.CAPTURE, receiver, Continuation::new);
  }

  /**
   * Gives a function a {@link Jump} to this point. Jumping replaces the running frames, up to the
   * nearest prompt of this tag, by those that lie between this point and its prompt.
   *
   * @param <T> the type of the value at this point
   * @param receiver gets the jump; its program runs at this point, in tail position
   * @return a program that gives the receiver's value, or the value of a jump; it raises {@link
   *     ContinuationViolation} if there is no prompt of this tag
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> callCC(
      Fn<Jump<T>, ? extends Expr<? extends T>> receiver) {
    return Jump.capture(tag, false, receiver);
  }

  /**
   * Suspends the program up to the nearest prompt of this tag, and passes the suspended part to a
   * function. The function's value becomes the value of the prompt. Each resumption runs inside a
   * new {@link #prompt(Expr)} of this tag.
   *
   * <pre>{@code
   * PromptTag<Integer> tag = PromptTag.named("twice");
   * Expr<Integer> twice = tag.shift(rest -> rest.resume(5).flatMap(rest::resume));
   * tag.prompt(twice.map(n -> n * 2)).run(); // => 20
   * }</pre>
   *
   * @param <T> the type of the value at this point
   * @param receiver owns the continuation: it should resume it, any number of times, or discard it
   * @return a program that gives the value of each resumption; it raises {@link
   *     ContinuationViolation} if there is no prompt of this tag, or if a barrier lies before it
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> shift(
      Fn<Continuation<T, R>, ? extends Expr<? extends R>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.SHIFT, receiver, Continuation::new);
  }

  /**
   * Suspends the program up to the nearest prompt of this tag, and passes the suspended part to a
   * function. The function's value becomes the value of the prompt. Each resumption runs inside a
   * new {@link #prompt0} of this tag.
   *
   * @param <T> the type of the value at this point
   * @param receiver owns the continuation: it should resume it, any number of times, or discard it
   * @return a program that gives the value of each resumption; it raises {@link
   *     ContinuationViolation} if there is no prompt of this tag, or if a barrier lies before it
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> shift0(
      Fn<Continuation<T, R>, ? extends Expr<? extends R>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.SHIFT0, receiver, Continuation::new);
  }

  /**
   * Suspends the program up to the nearest prompt of this tag, and passes the suspended part to a
   * function. The function's value becomes the value of the prompt. A resumption adds no prompt, so
   * a later operator in the suspended part reaches the prompt around whoever resumed it. Inside a
   * {@link #prompt0}, the literature calls this control0.
   *
   * @param <T> the type of the value at this point
   * @param receiver owns the continuation: it should resume it, any number of times, or discard it
   * @return a program that gives the value of each resumption; it raises {@link
   *     ContinuationViolation} if there is no prompt of this tag, or if a barrier lies before it
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> control(
      Fn<Continuation<T, R>, ? extends Expr<? extends R>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.CONTROL, receiver, Continuation::new);
  }

  /**
   * Tells whether the operators of this tag would find a prompt. The search goes past the prompts
   * of other tags, the default one included.
   *
   * @return a program that gives true if it runs inside a prompt of this tag
   */
  @CheckReturnValue
  public Expr<Boolean> isAvailable() {
    return ReducibleExpr.of(machine -> machine.segment().find(tag) != null);
  }

  /**
   * Takes the marks of the running program, up to the nearest prompt of this tag.
   *
   * @return a program that gives the marks; it raises {@link ContinuationViolation} if there is no
   *     prompt of this tag
   */
  @CheckReturnValue
  public Expr<MarkSet> marks() {
    return ReducibleExpr.of(
        machine -> {
          tag.promptFor("marks", machine);
          return new MarkSet(MarkView.of(machine).upTo(tag));
        });
  }

  @Override
  public String toString() {
    return tag.toString();
  }
}
