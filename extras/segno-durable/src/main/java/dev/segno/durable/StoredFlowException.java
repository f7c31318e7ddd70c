package dev.segno.durable;

import org.jspecify.annotations.Nullable;

/**
 * A pause cannot be stored, or stored text cannot be loaded. The message says why, and what to do.
 *
 * <pre>{@code
 * static Optional<String> whyNotLoadable(Flows flows, String stored) {
 *   try {
 *     flows.inspect(stored);
 *     return Optional.empty();
 *   } catch (StoredFlowException refused) {
 *     return Optional.of(refused.getMessage());
 *   }
 * }
 * }</pre>
 *
 * <p>Text that cannot be loaded is refused before any code of its flow runs. In both cases the text
 * that was passed in stays valid, and can be resumed once the cause is fixed.
 */
public final class StoredFlowException extends RuntimeException {
  private static final long serialVersionUID = 1;

  StoredFlowException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
