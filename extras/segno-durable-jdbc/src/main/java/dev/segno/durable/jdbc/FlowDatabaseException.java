package dev.segno.durable.jdbc;

import org.jspecify.annotations.Nullable;

/**
 * The database of a {@link FlowRunner} cannot be reached, refused a statement, or is not set up as
 * the runner needs.
 *
 * <pre>{@code
 * static int submit(FlowRunner runner, String id, Expr<?> flow) {
 *   try {
 *     runner.start(id, flow);
 *     return 202;
 *   } catch (FlowDatabaseException failure) {
 *     return 503;   // The client may send the same request again.
 *   }
 * }
 * }</pre>
 *
 * <p>If the connection broke during a change, that change was made either whole or not at all. It
 * is safe to repeat any call of the runner.
 */
public final class FlowDatabaseException extends RuntimeException {
  private static final long serialVersionUID = 1;

  FlowDatabaseException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
