package dev.segno;

/**
 * Code that gives no value and may throw a checked exception. When a program calls the code,
 * whatever the code throws is raised in that program.
 *
 * <pre>{@code
 * Action delete = () -> Files.deleteIfExists(Path.of("scratch.txt"));
 * Expr<Void> tidyUp = Expr.exec(delete);
 * }</pre>
 */
@FunctionalInterface
public interface Action {
  /**
   * Runs the code.
   *
   * @throws Exception if the code fails
   */
  void run() throws Exception;
}
