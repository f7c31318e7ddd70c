package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.dump.FiberLister;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.task.Task;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;

/**
 * A list of a program's fibers, with what each is doing and waiting for. It prints like a thread
 * dump.
 *
 * <pre>{@code
 * Channel<String> orders = Channel.bounded(0);
 * CompletableFuture<?> shop = orders.receive().runAsync(Runnable::run);
 * FiberDump.of(shop); // => main fiber waits for a value to receive from a channel
 * shop.cancel(false);
 * }</pre>
 *
 * <p>Taking a dump stops nothing, so a fiber that is running shows where it recently was.
 */
public final class FiberDump {
  /**
   * One fiber of a dump.
   *
   * @param name the fiber's name, such as {@code main fiber} or {@code fiber 3}
   * @param waitsFor what the fiber waits for, or nothing if it can run
   * @param frames its woven methods and {@link Expr#named} frames, innermost first
   */
  public record Entry(String name, Optional<String> waitsFor, List<StackTraceElement> frames) {
    /**
     * Makes an entry, with a copy of the frames.
     *
     * @param name the fiber's name
     * @param waitsFor what the fiber waits for, or nothing if it can run
     * @param frames its frames, innermost first
     */
    public Entry {
      frames = List.copyOf(frames);
    }

    @Override
    public String toString() {
      StringBuilder text = new StringBuilder(name);
      text.append(waitsFor.map(wait -> " waits for " + wait).orElse(" is runnable"));
      frames.forEach(frame -> text.append("\n    at ").append(frame));
      return text.toString();
    }
  }

  private final List<Entry> fibers;

  private FiberDump(Task member) {
    fibers = FiberLister.ofProgram(member, Entry::new);
  }

  /**
   * Lists a program from inside.
   *
   * @return a program that gives the dump of the program that runs it
   */
  @CheckReturnValue
  public static Expr<FiberDump> current() {
    return PrimitiveExpr.of(machine -> new FiberDump(Task.of(machine)));
  }

  /**
   * Lists the program that a fiber belongs to. Any thread may call this method.
   *
   * @param fiber any fiber of the program
   * @return the dump
   */
  public static FiberDump of(Fiber<?> fiber) {
    return new FiberDump(fiber.task);
  }

  /**
   * Lists a program that was started with {@link Expr#runAsync}. Any thread may call this method.
   *
   * @param program the future that {@code runAsync} gave, or one derived from it
   * @return the dump
   * @throws IllegalArgumentException if {@code program} is any other future
   */
  public static FiberDump of(Future<?> program) {
    return new FiberDump(FiberLister.mainOf(program));
  }

  /**
   * Lists the program that a thread is stuck in, by {@link Expr#run} or a cursor, with all its
   * fibers waiting.
   *
   * @param thread the thread that seems stuck
   * @return the dump, or nothing if the thread is doing anything else
   */
  public static Optional<FiberDump> of(Thread thread) {
    return Optional.ofNullable(FiberLister.blocking(thread)).map(FiberDump::new);
  }

  /**
   * Gives the fibers that have not ended.
   *
   * @return the main fiber and then the others, oldest first; after the fibers of a nested run come
   *     those of the program around it
   */
  public List<Entry> fibers() {
    return fibers;
  }

  @Override
  public String toString() {
    return String.join("\n", fibers.stream().map(Entry::toString).toList());
  }
}
