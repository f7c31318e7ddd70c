package dev.segno.internal.expr;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.core.Node;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Converts between typed values and the machine, which holds everything as an object. */
public final class Casts {
  private Casts() {}

  /** Gives a value from the machine the type that the API's signatures guarantee for it. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T extends @Nullable Object> T typed(@Nullable Object value) {
    return (T) value;
  }

  /** A function as the machine calls it. */
  public static Fn<@Nullable Object, @Nullable Object> untyped(Fn<?, ?> function, String name) {
    return typed(Objects.requireNonNull(function, name));
  }

  /** A function of two arguments as the machine calls it. */
  public static Fn2<@Nullable Object, @Nullable Object, @Nullable Object> untyped(
      Fn2<?, ?, ?> function, String name) {
    return typed(Objects.requireNonNull(function, name));
  }

  /** The node of an argument called {@code name}. */
  public static Node node(Expr<?> argument, String name) {
    return (Node) Objects.requireNonNull(argument, name);
  }

  /** The node that a user's function returned. {@code role} names the function, for the error. */
  public static Node returned(@Nullable Object expr, Object role) {
    return (Node) returnedResult(expr, role);
  }

  /** The same as a result, without a test of its class that the run loop would repeat. */
  public static Object returnedResult(@Nullable Object expr, Object role) {
    if (expr == null) {
      throw returnedNull(role);
    }
    return expr;
  }

  private static ControlException returnedNull(Object role) {
    return new ControlException(
        role
            + " returned null where an Expr is due. Return Expr.unit() for no value, or"
            + " Expr.of(null) for a null one.");
  }
}
