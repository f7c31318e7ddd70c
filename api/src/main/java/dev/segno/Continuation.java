package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.control.CapturedContinuation;
import dev.segno.internal.effect.StackResumption;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.marks.MarkView;
import org.jspecify.annotations.Nullable;

/**
 * The rest of a program, from the point where it was captured up to a prompt or handler. It works
 * like a function: resuming it with a value runs that rest and gives the result.
 *
 * <pre>{@code
 * PromptTag<Integer> tag = PromptTag.named("sum");
 * Expr<Integer> both = tag.shift(rest -> rest.resume(1).zip(rest.resume(2), Integer::sum));
 * tag.prompt(both.map(n -> n * 10)).run(); // => 30
 * }</pre>
 *
 * <p>A continuation may be resumed any number of times, now or later, on any thread.
 *
 * <p>Whoever receives the continuation of a suspended program owns that program's cleanups, and
 * should resume or discard it. Segno discards it if the receiver fails, aborts or is cancelled
 * first. A continuation that is dropped with a cleanup pending logs a warning when it is collected.
 *
 * @param <A> the type of the value that the captured point expects
 * @param <R> the type of the result
 */
public final class Continuation<A extends @Nullable Object, R extends @Nullable Object> {

  private final CapturedContinuation captured;

  Continuation(CapturedContinuation captured) {
    this.captured = captured;
  }

  /**
   * Runs the rest of the program with a value, and then returns to the caller.
   *
   * @param value what the captured point gives
   * @return a program that gives the result and raises what the rest raises; it raises {@link
   *     ContinuationViolation} if this continuation was discarded, or holds a resource that has
   *     been released or is in use
   */
  @CheckReturnValue
  public Expr<R> resume(A value) {
    return new Resume<>(captured, Node.result(value));
  }

  /**
   * Runs a program at the captured point, under the handlers and bindings of that point, and then
   * the rest. To raise a failure at that point, pass {@link Expr#raise}.
   *
   * @param computation its value or failure becomes that of the captured point
   * @return a program that gives the result and raises what the rest raises; it raises {@link
   *     ContinuationViolation} if this continuation was discarded, or holds a resource that has
   *     been released or is in use
   */
  @CheckReturnValue
  public Expr<R> resumeWith(Expr<? extends A> computation) {
    return new Resume<>(captured, Casts.node(computation, "computation"));
  }

  /**
   * Gives up this continuation: runs its pending cleanups, and refuses later resumptions. A discard
   * does nothing after a resumption or another discard.
   *
   * @return a program that runs the cleanups, and raises the first failure among them
   */
  @CheckReturnValue
  public Expr<@Nullable Void> discard() {
    return PrimitiveExpr.of(machine -> captured.discard(machine));
  }

  /**
   * Gives the marks of the captured frames.
   *
   * @return the marks, with the parameter bindings that were made in those frames
   */
  public MarkSet marks() {
    return new MarkSet(MarkView.of(captured));
  }

  /**
   * Gives the marks of the captured frames that lie inside a prompt.
   *
   * @param upTo the tag of that prompt; the innermost one counts
   * @return the marks inside the prompt
   * @throws ContinuationViolation if the captured frames neither hold nor end at such a prompt
   */
  public MarkSet marks(PromptTag<?> upTo) {
    return MarkSet.of(captured, captured.origin, upTo);
  }

  /**
   * Tells whether resuming this continuation installs a prompt of a tag.
   *
   * @param tag the tag to look for
   * @return true if the captured frames hold such a prompt, or each resumption adds one
   */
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
    public @Nullable Object call(Object running, int levels) {
      Machine machine = (Machine) running;
      // With a copy here, the original never escapes, and need not be allocated.
      return !(next instanceof Node) && StackResumption.applies(captured, machine, levels)
          ? StackResumption.run(captured, next, machine, levels)
          : new Resume<>(captured, next);
    }

    @Override
    public Object code() {
      return captured;
    }
  }
}
