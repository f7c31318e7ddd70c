package dev.segno.internal.term.optimise;

import dev.segno.MarkKey;
import dev.segno.internal.term.syntax.Form;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * What the text of a term shows about the marks of the frame that a form runs on.
 *
 * @param values the forms of the marks that are certainly there
 * @param isComplete whether there are no others
 */
record KnownMarks(Map<MarkKey<?>, Form> values, boolean isComplete) {
  /** Keeping track of more keys for one frame would make the optimiser quadratic. */
  static final int MAX_KEYS = 16;

  /** The frame of a procedure's body, or of a whole term: the caller may have marked it. */
  static final KnownMarks UNKNOWN = new KnownMarks(Map.of(), false);

  /** The fresh frame of an operand. */
  static final KnownMarks NONE = new KnownMarks(Map.of(), true);

  boolean isBare() {
    return isComplete && values.isEmpty();
  }

  KnownMarks with(MarkKey<?> key, Form value) {
    KnownMarks kept = values.size() < MAX_KEYS ? this : UNKNOWN;
    Map<MarkKey<?>, Form> more = new HashMap<>(kept.values);
    more.put(key, value);
    return new KnownMarks(more, kept.isComplete);
  }

  /** The mark for {@code key} if it is a constant, or {@code none} if there is certainly none. */
  Optional<Form> valueOf(MarkKey<?> key, Form none) {
    if (values.get(key) instanceof Form.Constant mark) {
      return Optional.of(mark.value() == null ? none : mark); // As in MarkKey.immediate.
    }
    return isComplete && !values.containsKey(key) ? Optional.of(none) : Optional.empty();
  }
}
