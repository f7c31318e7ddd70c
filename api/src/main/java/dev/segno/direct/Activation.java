package dev.segno.direct;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.internal.direct.Tries;
import dev.segno.internal.direct.TrySite;
import dev.segno.internal.direct.WovenFrame;
import org.jspecify.annotations.Nullable;

/**
 * What the classes that version 0.1.0 wove extend and call; later versions use {@link Invocation},
 * and only the static methods about try statements here. Programs have no use for it.
 *
 * <p>It is a call of a woven method, stopped at its start or at one {@code await()}. The fields of
 * a subclass hold the live locals; they are set once, before {@link #start} or a suspension. Woven
 * code only passes on the objects named {@code machine}, {@code result} and {@code tries}.
 */
public abstract class Activation extends WovenFrame {
  /** Takes the machine if {@link #suspend} may follow, and otherwise null. */
  protected Activation(@Nullable Object machine) {
    super(machine);
  }

  /**
   * Runs the body from this point, with {@code value} as the result of the await. Gives the {@code
   * Expr} that the body returns, or what a suspension gave.
   */
  @Override
  protected abstract @Nullable Object run(
      Object machine, @Nullable Object value, @Nullable Object tries) throws Exception;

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

  /** Evaluates {@code expr} as far as it goes without a frame, and gives a result. */
  public static @Nullable Object attempt(Expr<?> expr, Object machine) {
    return tryInPlace(expr, machine);
  }

  /** Whether the body has to suspend for {@code result}. If not, that is the awaited value. */
  public static boolean isPending(@Nullable Object result) {
    return needsMachine(result);
  }

  /** Waits here for a pending result. The body must return what this gives. */
  public final Object suspend(Object result, Object machine) {
    return pushFor(result, machine);
  }

  /**
   * Waits within a try statement, for a pending result or an {@code Expr}. Around this point lie
   * that many {@code scopes}, which are handlers that take every throwable.
   */
  public final Object suspendInTry(
      Object result,
      Object machine,
      @Nullable Object tries,
      int scopes,
      boolean catches,
      boolean inFinally) {
    return new TrySite(this, Tries.of(tries), scopes).suspend(result, machine, catches, inFinally);
  }

  /** Gives the value of an await within a try statement, or throws what ended it. */
  public static @Nullable Object receive(@Nullable Object value) throws Throwable {
    return TrySite.receive(value);
  }

  /** Reports entry to new scopes inside {@code level} others, and gives the new tries. */
  public static Object enterScopes(@Nullable Object tries, int level) {
    return Tries.of(tries).enterScopes(level);
  }

  /** Whether {@code caught} is a jump that stays in the scope inside {@code level} others. */
  public static boolean staysInScope(Throwable caught, @Nullable Object tries, int level) {
    return Tries.of(tries).staysInScope(caught, level);
  }

  /** Reports entry to a catch or finally block at this depth of blocks, and gives the new tries. */
  public static Object enterHandler(@Nullable Object tries, int depth) {
    return Tries.of(tries).enterHandler(depth);
  }

  /** Reports a step out to this depth, and throws if that would stop an abort or a cancellation. */
  public static void leaveHandler(@Nullable Object tries, int depth) throws Throwable {
    Tries.of(tries).leaveHandler(depth);
  }

  /** Says whether the Java code that the body calls next is a cleanup, which is not cancelled. */
  public static void setInCleanup(Object machine, boolean cleansUp) {
    ((Machine) machine).setInJavaCleanup(cleansUp);
  }
}
