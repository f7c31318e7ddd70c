package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.control.CapturedContinuation;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.marks.MarkView;
import org.jspecify.annotations.Nullable;

/**
 * The rest of a computation, from a hole of type {@code A} up to a prompt or handler that gives an
 * {@code R}. It may be resumed any number of times, now or later, on any thread.
 *
 * <p>Whoever receives one from a suspension owns its cleanups, and should resume or discard it. It
 * is discarded for a receiver that fails, aborts or is cancelled first. One that is dropped with a
 * cleanup pending logs a warning when it is collected.
 */
public final class Continuation<A extends @Nullable Object, R extends @Nullable Object> {

  private final CapturedContinuation captured;

  Continuation(CapturedContinuation captured) {
    this.captured = captured;
  }

  /** Runs the rest with {@code value} in the hole, and gives its result. */
  @CheckReturnValue
  public Expr<R> resume(A value) {
    return new Resume<>(captured, Node.result(value));
  }

  /** Runs {@code computation} in the hole, among the rest's own handlers and bindings. */
  @CheckReturnValue
  public Expr<R> resumeWith(Expr<? extends A> computation) {
    return new Resume<>(captured, Casts.node(computation, "computation"));
  }

  /**
   * Runs the pending cleanups, and refuses later resumptions. It does nothing the second time, or
   * after a resume.
   */
  @CheckReturnValue
  public Expr<@Nullable Void> discard() {
    return PrimitiveExpr.of(machine -> captured.discard(machine));
  }

  /** The marks of all its frames. */
  public MarkSet marks() {
    return new MarkSet(MarkView.of(captured));
  }

  /**
   * The marks of its frames inside the innermost prompt of {@code upTo}.
   *
   * @throws ContinuationViolation if it neither has nor ends at such a prompt
   */
  public MarkSet marks(PromptTag<?> upTo) {
    return MarkSet.of(captured, captured.origin, upTo);
  }

  /** Whether resuming it installs a prompt of {@code tag}. */
  public boolean hasPrompt(PromptTag<?> tag) {
    return captured.resumesUnder(tag.tag) || MarkView.of(captured).hasPrompt(tag.tag);
  }

  @Override
  public String toString() {
    return "continuation of " + captured.origin;
  }

  private static final class Resume<R extends @Nullable Object> extends PrimitiveExpr<R> {
    private final CapturedContinuation captured;
    private final @Nullable Object next;

    Resume(CapturedContinuation captured, @Nullable Object next) {
      this.captured = captured;
      this.next = next;
    }

    @Override
    public @Nullable Object execute(Machine machine) {
      return captured.resume(machine, next);
    }

    @Override
    public Object code() {
      return captured;
    }
  }
}
