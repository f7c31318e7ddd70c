package dev.segno;

/**
 * Raised when a program recurses too deeply. It is to a program what {@code StackOverflowError} is
 * to Java code, but catching it is safe, and the program's cleanups run.
 *
 * <pre>{@code
 * static Expr<Integer> endless() {
 *   return Expr.defer(() -> endless()).map(n -> n + 1);
 * }
 * Control.maxDepth().with(1_000L, endless())
 *     .catching(ContinuationOverflow.class, tooDeep -> Expr.of(-1))
 *     .run(); // => -1
 * }</pre>
 *
 * <p>A program may have {@link Control#maxDepth} unfinished calls. This exception is also raised
 * when more than 128 runs are nested in each other through Java code.
 */
public final class ContinuationOverflow extends ControlException {
  private static final long serialVersionUID = 1;

  /**
   * Makes the exception.
   *
   * @param message says which limit was passed, and what to do about it
   */
  public ContinuationOverflow(String message) {
    super(message);
  }
}
