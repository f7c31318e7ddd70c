package dev.segno.internal.term.runtime;

import dev.segno.Expr;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.syntax.NamedProcedure;
import dev.segno.internal.term.syntax.Site;
import dev.segno.internal.term.syntax.Spelling;
import dev.segno.term.Procedure;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A procedure that is written in Java, and whose errors name the place of the call. */
public abstract class Builtin implements Procedure, NamedProcedure {
  private final String name;
  private final int fewest;
  private final int most;

  Builtin(String name, int fewest, int most) {
    this.name = Objects.requireNonNull(name, "the name of a procedure must not be null");
    this.fewest = fewest;
    this.most = most;
  }

  /** The machine's result for a call whose number of arguments has been checked. */
  abstract @Nullable Object invoke(Site site, @Nullable Object[] rib) throws Exception;

  @Override
  public final String name() {
    return name;
  }

  public final boolean accepts(int count) {
    return fewest <= count && count <= most;
  }

  final @Nullable Object apply(Site site, @Nullable Object[] rib) throws Exception {
    Calls.requireCount(site, this, fewest, most, rib);
    return invoke(site, rib);
  }

  /** The error for an argument, counted from 0, that is not what is {@code expected}. */
  final RuntimeException misfit(Site site, int index, @Nullable Object value, String expected) {
    return site.error(
        "Argument %d of %s is %s".formatted(index + 1, Spelling.name(name), Spelling.brief(value)),
        "Pass " + expected + ".");
  }

  final RuntimeException misfit(Site site, int index, @Nullable Object value, Class<?> expected) {
    return misfit(site, index, value, "an instance of " + expected.getSimpleName());
  }

  @Override
  public final Expr<@Nullable Object> call(@Nullable Object... arguments) {
    return Calls.later(Site.JAVA, this, Ribs.of(arguments));
  }

  @Override
  public final String toString() {
    return "procedure " + Spelling.name(name);
  }
}
