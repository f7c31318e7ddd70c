package dev.segno.internal.term;

import dev.segno.MarkKey;
import java.util.HashSet;
import java.util.Set;

/**
 * Which marks of the current frame a form might observe. Any call might observe them all, even that
 * of a host function: if it throws, the exception's handler runs under them.
 *
 * @param isBlind whether it observes none: it ends without a call, an error or a capture
 * @param isPure whether it is blind and also assigns nothing, so that only its value matters
 * @param replaced the keys that it sets again before it can observe anything
 */
record Sight(boolean isBlind, boolean isPure, Set<MarkKey<?>> replaced) {
  static final Sight PURE = new Sight(true, true, Set.of());
  static final Sight BLIND = new Sight(true, false, Set.of());
  static final Sight ALL = new Sight(false, false, Set.of());

  boolean sees(MarkKey<?> key) {
    return !isBlind && !replaced.contains(key);
  }

  /** The sight of this form under a mark for {@code key}. */
  Sight without(MarkKey<?> key) {
    if (!sees(key) || replaced.size() == KnownMarks.MAX_KEYS) {
      return this;
    }
    Set<MarkKey<?>> more = new HashSet<>(replaced);
    more.add(key);
    return new Sight(false, false, more);
  }

  /** The sight of this form as an operand, where its marks replace none, and then {@code next}. */
  Sight before(Sight next) {
    return isBlind ? or(next) : ALL;
  }

  /** The sight of either form. */
  Sight or(Sight other) {
    if (isBlind && other.isBlind) {
      return isPure ? other : this;
    }
    if (isBlind || other.isBlind) {
      return isBlind ? other : this;
    }
    Set<MarkKey<?>> both = new HashSet<>(replaced);
    both.retainAll(other.replaced);
    return new Sight(false, false, both);
  }
}
