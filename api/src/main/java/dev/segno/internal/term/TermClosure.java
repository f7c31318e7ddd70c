package dev.segno.internal.term;

import dev.segno.Expr;
import dev.segno.core.lambda.Closure;
import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Keep;
import dev.segno.core.lambda.Ribs;
import dev.segno.term.Procedure;
import org.jspecify.annotations.Nullable;

/** The value of a lambda term. */
final class TermClosure extends Closure implements Procedure {
  private TermClosure(Lambda lambda, @Nullable Object[] env) {
    super(lambda, env);
  }

  @Override
  public Expr<@Nullable Object> call(@Nullable Object... arguments) {
    return Calls.later(Site.JAVA, this, Ribs.of(arguments));
  }

  @Override
  public String toString() {
    Place place = ((Lambda) lambda).place;
    Identifier name = place.nameOfLambda();
    return name == null
        ? place.printer().brief(place.form())
        : "procedure " + place.printer().name(name);
  }

  /** The code of a lambda term. */
  static final class Lambda extends Code.Lambda {
    private final Place place;

    Lambda(int arity, Keep keep, Code body, Place place) {
      super(arity, keep, body);
      this.place = place;
    }

    @Override
    protected Closure value(@Nullable Object[] env) {
      return new TermClosure(this, env);
    }
  }
}
