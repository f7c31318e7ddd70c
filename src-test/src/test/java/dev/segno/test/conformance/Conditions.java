package dev.segno.test.conformance;

import static dev.segno.test.conformance.Procedure.call;

import dev.segno.ContinuationViolation;
import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.HandlerReturned;
import dev.segno.Jump;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.PromptTag;

/** The exceptions of the corpus's language, as {@link Throwable}s. */
public final class Conditions {
  /**
   * Marks the start of the program and each handler: all that can see what a {@code force} raises.
   * With neither in sight, the failure is bound to leave a promise's body, and be wrapped there.
   */
  static final MarkKey<Boolean> WATCHED = MarkKey.named("watched");

  private Conditions() {}

  /** Control flow, not an error: it has no stack trace. */
  private static class Signal extends RuntimeException {
    private static final long serialVersionUID = 1;

    Signal() {
      super(null, null, false, false);
    }
  }

  /** A raise of plain data. */
  private static final class Raised extends Signal {
    private static final long serialVersionUID = 1;
    final transient Object datum;

    Raised(Object datum) {
      this.datum = datum;
    }
  }

  /** What {@code force} raises in place of the body's own exception. */
  static final class PromiseFailed extends Signal {
    private static final long serialVersionUID = 1;
  }

  /** Takes a condition from a guard's handler to its clauses. */
  static final class ToClauses extends Signal {
    private static final long serialVersionUID = 1;
    final Throwable condition;
    final transient Jump<Object> back;

    ToClauses(Throwable condition, Jump<Object> back) {
      this.condition = condition;
      this.back = back;
    }
  }

  /** Runs a whole program. A failure that the language does not know is passed on. */
  public static Outcome outcomeOf(Expr<Object> program) {
    try {
      return Outcome.value(WATCHED.with(true, PromptTag.defaultTag().prompt(program)).run());
    } catch (Raised raised) {
      return Outcome.raised(raised.datum);
    } catch (ContinuationViolation violation) {
      return Outcome.VIOLATION;
    } catch (HandlerReturned returned) {
      return Outcome.HANDLER_RETURNED;
    } catch (PromiseFailed failed) {
      return Outcome.UNCAUGHT_EXCEPTION;
    }
  }

  static Throwable throwable(Object raised) {
    return raised instanceof Throwable condition ? condition : new Raised(raised);
  }

  static Object datum(Throwable condition) {
    return condition instanceof Raised raised ? raised.datum : condition;
  }

  static Expr<Object> withHandler(Object handler, Object thunk) {
    return WATCHED.with(
        true, Exceptions.withHandler(Throwable.class, e -> call(handler, datum(e)), call(thunk)));
  }

  static Expr<Object> guard(Object thunk, Object clauses) {
    Expr<Object> body =
        Exceptions.withHandler(
            Throwable.class,
            condition -> Control.callCC(back -> Expr.raise(new ToClauses(condition, back))),
            WATCHED.with(true, call(thunk)));
    return body.catching(
        ToClauses.class,
        taken -> {
          Procedure decline =
              none ->
                  taken.back.jumpWith(Exceptions.raiseContinuable(taken.condition, Object.class));
          return call(clauses, datum(taken.condition), decline);
        });
  }

  static Expr<Object> force(Lazy<?> promise) {
    Expr<Object> forced = Expr.defer(promise::force);
    return WATCHED
        .first()
        .flatMap(
            watched ->
                watched.isEmpty()
                    ? forced
                    : forced.catching(Throwable.class, e -> Expr.raise(new PromiseFailed())));
  }
}
