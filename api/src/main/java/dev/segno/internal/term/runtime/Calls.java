package dev.segno.internal.term.runtime;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Jump;
import dev.segno.Parameter;
import dev.segno.core.Machine;
import dev.segno.core.lambda.Ribs;
import dev.segno.effect.Effect;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.term.syntax.Site;
import dev.segno.internal.term.syntax.Spelling;
import dev.segno.term.Procedure;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What it means to apply each kind of value. Arguments come in a fresh rib. */
public final class Calls {
  private Calls() {}

  public static Optional<Procedure> asProcedure(@Nullable Object value) {
    if (value instanceof Procedure procedure) {
      return Optional.of(procedure);
    }
    return isProcedure(value)
        ? Optional.of(arguments -> later(Site.JAVA, value, Ribs.of(arguments)))
        : Optional.empty();
  }

  static boolean isProcedure(@Nullable Object value) {
    return value instanceof TermClosure // The usual case, and quicker to test than an interface.
        || value instanceof Continuation<?, ?>
        || value instanceof Jump<?>
        || value instanceof Effect<?, ?>
        || value instanceof Parameter<?>
        || value instanceof Procedure;
  }

  /** A program that makes the call each time that it runs. */
  static Expr<@Nullable Object> later(Site site, Object callee, @Nullable Object[] rib) {
    if (callee instanceof TermClosure closure && closure.arity() == count(rib)) {
      return new TermExpr(closure.body(), closure.environment(rib));
    }
    return new PrimitiveExpr<>() {
      @Override
      public @Nullable Object execute(Machine machine) throws Exception {
        return now(site, callee, rib);
      }
    };
  }

  /** The machine's result for the call. */
  static @Nullable Object now(Site site, @Nullable Object callee, @Nullable Object[] rib)
      throws Exception {
    if (callee instanceof Builtin builtin) {
      return builtin.apply(site, rib);
    } else if (callee instanceof Continuation<?, ?> continuation) {
      requireCount(site, callee, 1, 1, rib);
      return continuation.resume(Casts.typed(rib[Ribs.FIRST]));
    } else if (callee instanceof Jump<?> jump) {
      requireCount(site, callee, 1, 1, rib);
      return jump.jump(Casts.typed(rib[Ribs.FIRST]));
    } else if (callee instanceof Effect<?, ?> effect) {
      requireCount(site, callee, 0, 1, rib);
      return count(rib) == 0 ? effect.perform() : effect.perform(Casts.typed(rib[Ribs.FIRST]));
    } else if (callee instanceof Parameter<?> parameter) {
      requireCount(site, callee, 0, 1, rib);
      return count(rib) == 0
          ? parameter.read()
          : Expr.exec(() -> parameter.set(Casts.typed(rib[Ribs.FIRST])));
    } else if (callee instanceof TermClosure closure) {
      requireCount(site, callee, closure.arity(), closure.arity(), rib);
      return later(site, closure, rib);
    } else if (callee instanceof Procedure procedure) {
      Expr<?> body = procedure.call(Arrays.copyOfRange(rib, Ribs.FIRST, rib.length));
      if (body == null) {
        throw site.error(
            "A Procedure returned null where an Expr is due", "Return Expr.of(null) for no value.");
      }
      return body;
    }
    throw site.error(
        "Cannot apply " + Spelling.brief(callee) + ", which is not a procedure",
        "Apply a lambda, a host function, an operator, a continuation, an effect or a parameter.");
  }

  static void requireCount(Site site, Object callee, int fewest, int most, @Nullable Object[] rib) {
    int count = count(rib);
    if (count < fewest || count > most) {
      String wanted = fewest == most ? String.valueOf(most) : fewest + " or " + most;
      throw site.error(
          "%s is called with %d argument%s"
              .formatted(Spelling.brief(callee), count, count == 1 ? "" : "s"),
          "Pass " + wanted + ".");
    }
  }

  private static int count(@Nullable Object[] rib) {
    return rib.length - Ribs.FIRST;
  }
}
