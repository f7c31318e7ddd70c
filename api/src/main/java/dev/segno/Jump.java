package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.control.JumpTarget;
import dev.segno.internal.control.PromptKey;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.marks.MarkView;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A non-composable continuation: jumping to it replaces the current one, up to the nearest prompt
 * of its tag. Winds and cleanups that the two do not share are left and entered on the way. A jump
 * does not undo writes to a {@code State}.
 */
public final class Jump<A extends @Nullable Object> {
  private final JumpTarget target;

  private Jump(JumpTarget target) {
    this.target = target;
  }

  static <T extends @Nullable Object> Expr<T> capture(
      PromptKey tag, boolean staysHome, Fn<Jump<T>, ?> receiver) {
    Objects.requireNonNull(receiver, "receiver");
    return new PrimitiveExpr<>() {
      @Override
      public Node execute(Machine machine) throws Exception {
        Jump<T> here = new Jump<>(new JumpTarget(machine, tag, staysHome));
        return Casts.returned(receiver.apply(here), "The receiver of callCC");
      }
    };
  }

  /** Goes on from the capture with {@code value}. It never returns. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> jump(A value) {
    return to(target, Node.result(value));
  }

  /** Goes on from the capture by running {@code computation} there. It never returns. */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> jumpWith(Expr<? extends A> computation) {
    return to(target, Casts.node(computation, "computation"));
  }

  private static <T extends @Nullable Object> Expr<T> to(JumpTarget target, @Nullable Object next) {
    return PrimitiveExpr.of(machine -> target.jump(machine, next));
  }

  /** The marks of all its frames. */
  public MarkSet marks() {
    return new MarkSet(MarkView.of(target));
  }

  /**
   * The marks of its frames inside the innermost prompt of {@code upTo}.
   *
   * @throws ContinuationViolation if it neither has nor ends at such a prompt
   */
  public MarkSet marks(PromptTag<?> upTo) {
    return MarkSet.of(target, target.tag, upTo);
  }

  /** Whether it has, or ends at, a prompt of {@code tag}. */
  public boolean hasPrompt(PromptTag<?> tag) {
    return target.tag == tag.tag || MarkView.of(target).hasPrompt(tag.tag);
  }

  @Override
  public String toString() {
    return "jump of " + target.tag;
  }
}
