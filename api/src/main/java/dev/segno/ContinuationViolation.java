package dev.segno;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Raised when a program cannot be left, suspended or resumed as asked.
 *
 * <pre>{@code
 * PromptTag<String> exit = PromptTag.named("exit");
 * exit.<String>abort("early")
 *     .catching(ContinuationViolation.class, refused -> Expr.of("no prompt"))
 *     .run(); // => no prompt
 * }</pre>
 *
 * <p>The usual causes are an operator of a {@link PromptTag} with no prompt of that tag around it,
 * a {@link Continuation} or {@link Jump} that would cross a {@link Control#barrier}, and a
 * resumption that would use a resource after its release.
 */
public final class ContinuationViolation extends ControlException {
  private static final long serialVersionUID = 1;

  private final transient @Nullable PromptTag<?> tag;

  /**
   * Makes an exception that concerns no tag.
   *
   * @param message says what was refused, and what to do about it
   */
  public ContinuationViolation(String message) {
    this(null, message);
  }

  /**
   * Makes an exception that may concern a tag.
   *
   * @param tag the tag of the prompt concerned, or null if there is none
   * @param message says what was refused, and what to do about it
   */
  public ContinuationViolation(@Nullable PromptTag<?> tag, String message) {
    super(message);
    this.tag = tag;
  }

  /**
   * Gives the tag of the prompt that is missing, or of the prompt at which the refused continuation
   * ends.
   *
   * @return the tag; empty if the continuation ends at a handler or a generator, and in a
   *     deserialized copy of this exception
   */
  public Optional<PromptTag<?>> tag() {
    return Optional.ofNullable(tag);
  }
}
