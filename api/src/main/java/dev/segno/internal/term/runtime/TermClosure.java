package dev.segno.internal.term.runtime;

import dev.segno.Expr;
import dev.segno.core.lambda.Closure;
import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Keep;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Place;
import dev.segno.internal.term.syntax.Site;
import dev.segno.term.Procedure;
import org.jspecify.annotations.Nullable;

/** The value of a lambda term. */
public final class TermClosure extends Closure implements Procedure {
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
  public static final class Lambda extends Code.Lambda {
    private final Place place;

    public Lambda(int arity, Keep keep, Code body, Place place) {
      super(arity, keep, body);
      this.place = place;
    }

    @Override
    protected Closure value(@Nullable Object[] env) {
      return new TermClosure(this, env);
    }
  }
}
