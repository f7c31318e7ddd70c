package dev.segno.durable;

import dev.segno.internal.stored.Internals;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The reason for a {@link StoredFlowException}. On its way out it collects the places that it
 * passes, so that nobody has to build a description while all goes well.
 */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;
  private static final int MAX_QUOTED = 120;
  private static final int MAX_PLACES = 6;

  private final transient Deque<String> places = new ArrayDeque<>();

  Refusal(String reason) {
    this(reason, null);
  }

  Refusal(String reason, @Nullable Throwable cause) {
    super(reason, cause, false, false);
  }

  /** The text has a valid signature, but no release of Segno wrote it. */
  static Refusal malformed(String what) {
    return new Refusal("the text is malformed: " + what + ".");
  }

  /** Code that is not Segno's has failed: a constructor, a conversion or a migration. */
  static Refusal failureOf(String code, Throwable failure) {
    return failure instanceof Refusal refusal
        ? refusal
        : new Refusal(code + " failed with " + quote(failure.toString()) + ".", failure);
  }

  /** Text from outside as a message shows it: short, on one line and in quotes. */
  static String quote(String text) {
    String kept = text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text;
    return "'" + Internals.escape(kept) + "'";
  }

  /** Adds the next place out. Of a long path, only the outer places are kept. */
  Refusal in(String place) {
    places.addFirst(place);
    if (places.size() > MAX_PLACES) {
      places.removeLast();
      places.removeLast();
      places.addLast("...");
    }
    return this;
  }

  /** The public exception, whose message reads "Cannot store the pause: in ..., reason". */
  StoredFlowException to(String action) {
    StringBuilder message = new StringBuilder("Cannot ").append(action).append(": ");
    places.forEach(place -> message.append("in ").append(place).append(", "));
    return new StoredFlowException(message.append(getMessage()).toString(), getCause());
  }
}
