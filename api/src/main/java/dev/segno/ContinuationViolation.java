package dev.segno;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A prompt is missing, or a continuation would cross a barrier or enter a released resource. */
public final class ContinuationViolation extends ControlException {
  private static final long serialVersionUID = 1;

  private final transient @Nullable PromptTag<?> tag;

  /** Makes one with a message. */
  public ContinuationViolation(String message) {
    this(null, message);
  }

  /** Makes one with the tag that it concerns, if any, and a message. */
  public ContinuationViolation(@Nullable PromptTag<?> tag, String message) {
    super(message);
    this.tag = tag;
  }

  /**
   * The tag of the prompt that is missing, or that delimits the refused continuation. It is empty
   * if a handler or a generator delimits that, and in a deserialized copy.
   */
  public Optional<PromptTag<?>> tag() {
    return Optional.ofNullable(tag);
  }
}
