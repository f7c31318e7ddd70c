package dev.segno.internal.effect;

import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.internal.expr.Casts;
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

  public Clause(@Nullable Clause earlier, EffectKey effect, Kind kind, Fn<?, ?> code) {
    this.earlier = earlier;
    this.effect = effect;
    this.kind = kind;
    this.unary = Casts.untyped(code, "clause");
    this.binary = null;
  }

  public Clause(@Nullable Clause earlier, EffectKey effect, Kind kind, Fn2<?, ?, ?> code) {
    this.earlier = earlier;
    this.effect = effect;
    this.kind = kind;
    this.unary = null;
    this.binary = Casts.untyped(code, "clause");
  }

  @Override
  public String toString() {
    return "The clause for " + effect;
  }
}
