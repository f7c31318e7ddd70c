package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.sync.SemaphoreState;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A limit on how many fibers do something at once. A fiber that waits for a permit holds no thread.
 *
 * <pre>{@code
 * Semaphore connections = Semaphore.of(2);
 * Expr<Void> call = connections.withPermit(Fiber.sleep(Duration.ofSeconds(1)));
 * VirtualTime.run(Fiber.all(Collections.nCopies(6, call)).then(VirtualTime.elapsed())); // => PT3S
 * }</pre>
 *
 * <p>Fibers get permits in the order in which they asked. Fibers of different programs may share a
 * semaphore.
 */
public final class Semaphore {
  private final SemaphoreState state;

  private final Expr<@Nullable Void> acquire;

  private Semaphore(int permits) {
    state = new SemaphoreState(permits);
    acquire = Fiber.cancellable(state.acquisition()); // A bracket would otherwise shield the wait.
  }

  /**
   * Makes a semaphore with all its permits free.
   *
   * @param permits how many fibers may hold a permit at once
   * @return the new semaphore
   * @throws IllegalArgumentException if {@code permits} is less than 1
   */
  public static Semaphore of(int permits) {
    if (permits < 1) {
      throw new IllegalArgumentException(
          "Semaphore.of: permits must be at least 1, not "
              + permits
              + ", or no fiber could ever go on.");
    }
    return new Semaphore(permits);
  }

  /**
   * Waits for a permit, runs {@code body}, and gives the permit back on every way out. The wait can
   * be cancelled, and has then taken nothing. A call inside {@code body} takes a second permit.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program that needs the permit
   * @return a program that gives the value of {@code body}, or raises its failure
   */
  @CheckReturnValue
  public <T extends @Nullable Object> Expr<T> withPermit(Expr<? extends T> body) {
    Objects.requireNonNull(body, "body");
    return Expr.bracket(acquire, permit -> body, permit -> Expr.exec(state::release));
  }

  @Override
  public String toString() {
    return state.toString();
  }
}
