package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.core.Node;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.run.Run;
import dev.segno.internal.support.VirtualClock;
import dev.segno.internal.task.Task;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Runs a program in a test without waiting for its sleeps and timeouts. The clock stands still
 * while any fiber can run. When every fiber waits, the clock jumps to the next sleep or time limit.
 *
 * <pre>{@code
 * Expr<Duration> program = Fiber.sleep(Duration.ofHours(3)).then(VirtualTime.elapsed());
 * VirtualTime.run(program); // => PT3H
 * }</pre>
 *
 * <p>The clock serves {@link Fiber#sleep}, {@link Fiber#timeout}, {@link Retry}, and the time
 * limits of {@link Mutex} and {@link Condition}. It also serves cursors and nested runs, but not a
 * program that is started with {@code runAsync}. A fiber that never waits keeps the clock still, so
 * no timeout ends it.
 *
 * <p>Work on other threads takes real time. During the first second of a wait in {@link
 * Expr#fromStage} or {@link Fiber#blocking}, the clock therefore jumps no faster than real time. A
 * quick call does not time out, and a call that hangs costs the test one second at most.
 */
public final class VirtualTime {
  private VirtualTime() {}

  /**
   * Runs {@code program} on the calling thread, as {@link Expr#run} does, with a new virtual clock.
   *
   * @param <T> the type of the program's value
   * @param program the program to test
   * @return the value of the program
   * @throws dev.segno.UncheckedException around a checked exception that the program raises; any
   *     other failure is thrown as it is
   */
  public static <T extends @Nullable Object> T run(Expr<T> program) {
    Node node = Casts.node(program, "program");
    try {
      return Casts.typed(Run.toEnd(node, new VirtualClock()));
    } catch (Exception failure) {
      throw Run.unchecked(failure);
    }
  }

  /**
   * Reads the virtual clock.
   *
   * @return a program that gives the virtual time since {@link #run} began, or raises {@link
   *     ControlException} outside {@code run}
   */
  @CheckReturnValue
  public static Expr<Duration> elapsed() {
    return ReducibleExpr.of(
        machine -> {
          if (Task.of(machine).clock() instanceof VirtualClock clock) {
            return Duration.ofNanos(clock.nanoTime());
          }
          throw new ControlException(
              "VirtualTime.elapsed: this program runs in real time. Start it with VirtualTime.run.");
        });
  }
}
