package dev.segno.internal.term.optimise;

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
record MarkUse(boolean isBlind, boolean isPure, Set<MarkKey<?>> replaced) {
  static final MarkUse PURE = new MarkUse(true, true, Set.of());
  static final MarkUse BLIND = new MarkUse(true, false, Set.of());
  static final MarkUse ALL = new MarkUse(false, false, Set.of());

  boolean sees(MarkKey<?> key) {
    return !isBlind && !replaced.contains(key);
  }

  /** The sight of this form under a mark for {@code key}. */
  MarkUse without(MarkKey<?> key) {
    if (!sees(key) || replaced.size() == KnownMarks.MAX_KEYS) {
      return this;
    }
    Set<MarkKey<?>> more = new HashSet<>(replaced);
    more.add(key);
    return new MarkUse(false, false, more);
  }

  /** The sight of this form as an operand, where its marks replace none, and then {@code next}. */
  MarkUse before(MarkUse next) {
    return isBlind ? or(next) : ALL;
  }

  /** The sight of either form. */
  MarkUse or(MarkUse other) {
    if (isBlind && other.isBlind) {
      return isPure ? other : this;
    }
    if (isBlind || other.isBlind) {
      return isBlind ? other : this;
    }
    Set<MarkKey<?>> both = new HashSet<>(replaced);
    both.retainAll(other.replaced);
    return new MarkUse(false, false, both);
  }
}
