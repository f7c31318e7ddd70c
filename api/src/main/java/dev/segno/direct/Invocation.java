package dev.segno.direct;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Leaving;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Thrown;
import dev.segno.internal.call.Spill;
import dev.segno.internal.call.StackFrame;
import dev.segno.internal.direct.Tries;
import dev.segno.internal.direct.TrySite;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.ValueExpr;
import org.jspecify.annotations.Nullable;

/**
 * A call of a woven method, stopped at its start or at one {@code await()}. The weaver generates a
 * subclass for each method, whose fields hold the live locals. Programs have no use for it.
 *
 * <p>Woven code only passes on the objects named {@code machine}, {@code result} and {@code tries}.
 * The number {@code levels} says how many more calls may be nested on the JVM stack.
 */
public abstract class Invocation extends StackFrame implements Callee {
  /**
   * Makes one that stands at the start, for site 0, or else at the await with this number. For an
   * await it takes what {@link #inside} gives.
   */
  protected Invocation(int site, @Nullable Object inside) {
    super(site, inside);
  }

  /** Runs the body from this point, with {@code value} as the result of the await. */
  @Override
  protected abstract @Nullable Object run(
      Object machine, @Nullable Object value, @Nullable Object tries, int levels) throws Exception;

  /** The method and line of this point, for logical stack traces. */
  @Override
  protected abstract StackTraceElement location();

  /** Whether a catch clause around this point takes {@code failure}. */
  @Override
  protected boolean catches(Throwable failure) {
    return false;
  }

  /** The program that runs the body from its start. */
  @CheckReturnValue
  public final Expr<?> start() {
    return asProgram();
  }

  /** What the body gives if it may not start on the JVM stack. */
  public final Object putOff() {
    return Spill.waitingFor(asProgram());
  }

  /** What to {@link #call} in order to await {@code expr}. */
  public static Callee calleeOf(@Nullable Object expr) {
    return (Callee) startOf(awaited(expr));
  }

  /** Whether a call may run on the JVM stack. If not, the body has to {@link #putOff} itself. */
  public static boolean mayCall(Object machine, int levels) {
    if (levels > 0) {
      return ((Machine) machine).spendOrRefill();
    }
    ((Machine) machine).host.ranOutOfLevels();
    return false;
  }

  /** What {@link #call} gives for the result of the body. */
  public static @Nullable Object called(@Nullable Object result, Object machine, int levels) {
    return afterTailCalls(result, machine, levels - 2);
  }

  /** What {@link #call} gives for a failure of the body. */
  public static Object failed(Throwable failure) {
    return Thrown.byJava(failure);
  }

  /** What a body gives for {@code return expr}. */
  public static @Nullable Object returning(@Nullable Object expr, Object machine) {
    // Each part is so short that the JIT inlines it even where it seems cold.
    return expr instanceof ValueExpr<?> known ? known.asResult() : tailCall(expr, machine);
  }

  /** What a body gives for {@code return Expr.of(value)}. */
  public static @Nullable Object returningValue(@Nullable Object value) {
    return Node.result(value);
  }

  private static @Nullable Object tailCall(@Nullable Object expr, Object machine) {
    return expr != null ? inTailPosition(expr, machine) : Casts.returned(null, callingBody());
  }

  private static String callingBody() {
    return StackWalker.getInstance()
        .walk(frames -> frames.skip(3).findFirst())
        .map(body -> body.getClassName() + "." + body.getMethodName().replace("$woven", ""))
        .orElse("A woven method");
  }

  /**
   * Whether the body may suspend into the frame that it was resumed from. If so, that is now at
   * {@code site}.
   */
  public static boolean reuses(@Nullable Invocation resumed, boolean needsNew, int site) {
    return !needsNew && claim(resumed, site);
  }

  /** What a new activation is made with, if it is to {@link #suspend} for a pending result. */
  public static Object inside(Object result) {
    return asList(result);
  }

  /**
   * Whether a pending result never returns. Outside try statements, the body may just return it.
   */
  public static boolean isLeaving(@Nullable Object result) {
    return result instanceof Leaving;
  }

  /**
   * Waits here for a pending result. A new activation must have been made with that very result
   * {@link #inside} it. The body must return what this gives.
   */
  public final Object suspend(Object result) {
    return waitFor(result);
  }

  /**
   * Waits within a try statement, for a pending result or an {@code Expr}. Around this point lie
   * that many {@code scopes}, which are handlers that take every throwable.
   */
  public final Object suspendInTry(
      Object result, @Nullable Object tries, int scopes, boolean catches, boolean inFinally) {
    TrySite site = new TrySite(this, Tries.of(tries), scopes);
    awaited(result);
    next = null; // It waits outside the list of frames, and must not keep the result alive.
    return Spill.settingUp(
        machine -> Spill.finish(site.suspend(result, machine, catches, inFinally), machine));
  }

  /**
   * Waits inside for-each loops that are in no try statement. They count as scopes only while one
   * of their generators has a cleanup pending.
   */
  public final Object suspendInLoop(
      Object result, @Nullable Object tries, int scopes, boolean hasCleanups) {
    return hasCleanups ? suspendInTry(result, tries, scopes, false, false) : waitFor(result);
  }

  /** Puts a suspension on the machine, for code that is not called by a woven body. */
  public static @Nullable Object finish(Object result, Object machine) {
    return Spill.finish(result, (Machine) machine);
  }
}
