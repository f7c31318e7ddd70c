package dev.segno.internal.effect;

import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.internal.expr.Casts;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What a handler does with one effect. {@code code} takes the argument and the continuation. */
public final class Clause {
  /** How a clause resumes. */
  public enum Kind {
    ANSWER,
    ABORT,
    CONTROL,
    SHALLOW
  }

  final EffectKey effect;
  final Kind kind;
  final @Nullable Fn<@Nullable Object, @Nullable Object> unary;
  final @Nullable Fn2<@Nullable Object, @Nullable Object, @Nullable Object> binary;

  /** The clause that the handler had before this one. */
  final @Nullable Clause earlier;

  /** Whether this clause or an earlier one is an answer. */
  final boolean anyAnswers;

  public Clause(@Nullable Clause earlier, EffectKey effect, Kind kind, Fn<?, ?> code) {
    this.earlier = earlier;
    this.effect = effect;
    this.kind = kind;
    this.unary = Casts.untyped(code, "clause");
    this.binary = null;
    this.anyAnswers = kind == Kind.ANSWER || (earlier != null && earlier.anyAnswers);
  }

  public Clause(@Nullable Clause earlier, EffectKey effect, Kind kind, Fn2<?, ?, ?> code) {
    this.earlier = earlier;
    this.effect = effect;
    this.kind = kind;
    this.unary = null;
    this.binary = Casts.untyped(code, "clause");
    this.anyAnswers = earlier != null && earlier.anyAnswers;
  }

  @Override
  public String toString() {
    return "The clause for " + effect;
  }

  /** The clauses from the first to {@code latest}, without those that a later one has replaced. */
  private static List<Clause> inForce(@Nullable Clause latest) {
    Set<EffectKey> seen = new HashSet<>();
    List<Clause> clauses = new ArrayList<>();
    for (Clause clause = latest; clause != null; clause = clause.earlier) {
      if (seen.add(clause.effect)) {
        clauses.add(clause);
      }
    }
    Collections.reverse(clauses);
    return clauses;
  }

  /** The answer clauses up to {@code first}, followed by those up to {@code second}. */
  public static @Nullable Clause joinAnswers(@Nullable Clause first, @Nullable Clause second) {
    Map<EffectKey, Clause> joined = new LinkedHashMap<>();
    inForce(first).forEach(clause -> joined.put(clause.effect, clause));
    inForce(second).forEach(clause -> joined.put(clause.effect, clause));
    Clause latest = null;
    for (Clause clause : joined.values()) {
      latest = new Clause(latest, clause.effect, Kind.ANSWER, clause.unary);
    }
    return latest;
  }

  /** Names a {@code noun} by the effects of its clauses, the last of which is {@code latest}. */
  public static String describe(String noun, @Nullable Clause latest) {
    return latest == null
        ? noun
        : inForce(latest).stream()
            .map(clause -> clause.effect.toString())
            .collect(Collectors.joining(", ", noun + " of ", ""));
  }
}
