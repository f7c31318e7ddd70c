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
 * Names a family of prompts, which delimit continuations. {@code R} is the type of what they give.
 *
 * <p>Every operator acts on the nearest prompt of its tag, and raises {@link ContinuationViolation}
 * if there is none. The prompt decides whether it stays for the expression that an abort, {@code
 * shift} or {@code control} brings it.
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

  /** A new tag, unlike every other. The name is for messages only. */
  public static <R extends @Nullable Object> PromptTag<R> named(String name) {
    return new PromptTag<>(name);
  }

  /** The tag of the prompt that every run and fiber starts under. Its answers are not checked. */
  public static PromptTag<@Nullable Object> defaultTag() {
    return DEFAULT;
  }

  /** Runs {@code body} under a prompt that stays when it is aborted to. Also known as reset. */
  @CheckReturnValue
  public Expr<R> prompt(Expr<? extends R> body) {
    return EnterExpr.of(tag.keeping, body);
  }

  /** Runs {@code body} under a prompt that is gone when an abort's expression runs. */
  @CheckReturnValue
  public Expr<R> prompt0(Expr<? extends R> body) {
    return EnterExpr.of(tag.removing, body);
  }

  /** Runs {@code body} under a prompt; {@code onAbort} gets an abort's expression, outside it. */
  @CheckReturnValue
  public Expr<R> prompt(Expr<? extends R> body, Fn<Expr<R>, ? extends Expr<? extends R>> onAbort) {
    return EnterExpr.of(new Prompt(tag, false, Casts.untyped(onAbort, "onAbort")), body);
  }

  /** Leaves everything up to the prompt, running the cleanups, and gives it {@code value}. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> abort(R value) {
    return abortWith(Expr.of(value));
  }

  /**
   * Leaves everything up to the prompt, running the cleanups, and gives it {@code instead} to run.
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> abortWith(Expr<? extends R> instead) {
    return new AbortExpr<>(tag, instead);
  }

  /**
   * Calls {@code receiver}, in tail position, with the composable continuation up to the prompt.
   * Nothing is left, so the cleanups stay with the running program.
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> capture(
      Fn<Continuation<T, R>, ? extends Expr<? extends T>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.CAPTURE, receiver, Continuation::new);
  }

  /** Calls {@code receiver}, in tail position, with the non-composable continuation. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> callCC(
      Fn<Jump<T>, ? extends Expr<? extends T>> receiver) {
    return Jump.capture(tag, false, receiver);
  }

  /** As {@link #control}, but each resumption runs under a {@link #prompt(Expr)} of its own. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> shift(
      Fn<Continuation<T, R>, ? extends Expr<? extends R>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.SHIFT, receiver, Continuation::new);
  }

  /** As {@link #control}, but each resumption runs under a {@link #prompt0} of its own. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> shift0(
      Fn<Continuation<T, R>, ? extends Expr<? extends R>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.SHIFT0, receiver, Continuation::new);
  }

  /**
   * Suspends everything up to the prompt, and has the prompt run {@code receiver} with it. The
   * receiver owns the continuation's cleanups. Under {@link #prompt0}, this is control0.
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> control(
      Fn<Continuation<T, R>, ? extends Expr<? extends R>> receiver) {
    return new CaptureExpr<>(tag, CaptureExpr.Operator.CONTROL, receiver, Continuation::new);
  }

  /** Whether there is an enclosing prompt of this tag. */
  @CheckReturnValue
  public Expr<Boolean> isAvailable() {
    return ReducibleExpr.of(machine -> machine.segment().find(tag) != null);
  }

  /** The marks of the current continuation, up to the prompt. */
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
