package dev.segno.internal.stored;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.effect.Answers;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.internal.control.PublicTypes;
import dev.segno.internal.effect.HandlerDelimiter;
import dev.segno.internal.effect.StateCell;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import dev.segno.internal.marks.BindingCell;
import dev.segno.internal.marks.MarkExpr;
import dev.segno.internal.marks.ParameterReadExpr;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The registered parameters, mark keys, states and handlers, found by what a continuation holds of
 * them. It reads that from the nodes which their public methods build.
 */
public final class Constants {
  private final Map<Object, Object> byTrace = new HashMap<>();

  public Constants(Collection<Object> registered) {
    for (Object constant : registered) {
      if (constant instanceof Parameter || constant instanceof MarkKey) {
        byTrace.putIfAbsent(keyOf(constant), constant);
      } else if (constant instanceof State<?> state) {
        byTrace.putIfAbsent(((StateCell) delimiterOf(state.with(null, Expr.unit()))).key, state);
      } else if (isHandler(constant)) {
        Delimiter installed = delimiterOf(handle(constant, Expr.unit()));
        byTrace.putIfAbsent(((HandlerDelimiter) installed).definition(), constant);
      }
    }
  }

  /** The constant with this key, or the handler with this definition. */
  @Nullable Object find(Object keyOrDefinition) {
    return byTrace.get(keyOrDefinition);
  }

  public static boolean isHandler(Object constant) {
    return constant instanceof Handler || constant instanceof Answers;
  }

  static Expr<?> handle(Object handler, Expr<?> body) {
    return handler instanceof Answers answers
        ? answers.handle(body)
        : Casts.<Handler<@Nullable Object, ?>>typed(handler).handle(body);
  }

  /**
   * Binds a value that has passed the parameter's converter already, and must not pass it again.
   */
  static Expr<?> bind(Object parameterOrMarkKey, @Nullable Object value, Expr<?> body) {
    boolean hasCell = parameterOrMarkKey instanceof Parameter<?> it && readOf(it).isMutable();
    return new MarkExpr<>(
        keyOf(parameterOrMarkKey), hasCell ? new BindingCell(value) : value, body);
  }

  private static Key keyOf(Object parameterOrMarkKey) {
    return parameterOrMarkKey instanceof Parameter<?> parameter
        ? readOf(parameter).key()
        : PublicTypes.keyOf((MarkKey<?>) parameterOrMarkKey);
  }

  private static ParameterReadExpr<?> readOf(Parameter<?> parameter) {
    return (ParameterReadExpr<?>) parameter.read();
  }

  /** A state and a handler make their delimiters without looking at the machine. */
  private static Delimiter delimiterOf(Expr<?> entering) {
    return ((EnterExpr<?>) entering).delimiter.apply(null);
  }
}
