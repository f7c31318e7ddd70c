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
 * A point of a program that the program can go back to, abandoning what it is doing.
 *
 * <pre>{@code
 * Expr<Integer> early = Control.callCC(exit -> exit.<Integer>jump(4).map(n -> n + 1000));
 * early.map(n -> n * 10).run(); // => 40
 * }</pre>
 *
 * <p>{@link Control#callCC} and {@link PromptTag#callCC} make one. A jump replaces the running
 * frames, up to the nearest prompt of its tag, by the captured ones. On the way it runs the
 * cleanups of what it leaves, and the {@code before} of each {@link Control#dynamicWind} that it
 * enters. It may be used any number of times, and does not undo writes to a {@code State}. The
 * literature calls it a non-composable continuation.
 *
 * @param <A> the type of the value that the captured point expects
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

  /**
   * Goes on from the captured point with a value.
   *
   * @param <T> any type, since the jump gives no value here
   * @param value what the {@code callCC} gives
   * @return a program that never returns; it raises {@link ContinuationViolation} if there is no
   *     prompt of the jump's tag, if it would enter a barrier or a released resource, or if the
   *     jump came from {@link Control#callCC} in another run or fiber
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> jump(A value) {
    return to(target, Node.result(value));
  }

  /**
   * Goes to the captured point and runs a program there, under the handlers and bindings of that
   * point.
   *
   * @param <T> any type, since the jump gives no value here
   * @param computation its value or failure becomes that of the {@code callCC}
   * @return a program that never returns; it raises {@link ContinuationViolation} if there is no
   *     prompt of the jump's tag, if it would enter a barrier or a released resource, or if the
   *     jump came from {@link Control#callCC} in another run or fiber
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> jumpWith(Expr<? extends A> computation) {
    return to(target, Casts.node(computation, "computation"));
  }

  private static <T extends @Nullable Object> Expr<T> to(JumpTarget target, @Nullable Object next) {
    return new PrimitiveExpr<>() {
      @Override
      public @Nullable Object execute(Machine machine) throws Exception {
        return target.jump(machine, next);
      }
    };
  }

  /**
   * Gives the marks of the captured frames.
   *
   * @return the marks, with the parameter bindings that were made in those frames
   */
  public MarkSet marks() {
    return new MarkSet(MarkView.of(target));
  }

  /**
   * Gives the marks of the captured frames that lie inside a prompt.
   *
   * @param upTo the tag of that prompt; the innermost one counts
   * @return the marks inside the prompt
   * @throws ContinuationViolation if the captured frames neither hold nor end at such a prompt
   */
  public MarkSet marks(PromptTag<?> upTo) {
    return MarkSet.of(target, target.tag, upTo);
  }

  /**
   * Tells whether the captured frames hold, or end at, a prompt of a tag.
   *
   * @param tag the tag to look for
   * @return true if they do
   */
  public boolean hasPrompt(PromptTag<?> tag) {
    return target.tag == tag.tag || MarkView.of(target).hasPrompt(tag.tag);
  }

  @Override
  public String toString() {
    return "jump of " + target.tag;
  }
}
