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
 * The fibers of a program, with their logical frames and what each waits for. It prints like a
 * thread dump. Taking one stops nothing, so a fiber that is running shows where it recently was.
 */
public final class FiberDump {
  /**
   * One fiber: its name, what it waits for unless it can run, and its {@link Expr#named} and woven
   * frames, innermost first.
   */
  public record Entry(String name, Optional<String> waitsFor, List<StackTraceElement> frames) {
    /** Makes one, with a copy of the frames. */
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

  /** Lists the program that runs this. */
  @CheckReturnValue
  public static Expr<FiberDump> current() {
    return PrimitiveExpr.of(machine -> new FiberDump(Task.of(machine)));
  }

  /** Lists the program that {@code fiber} belongs to, from any thread. */
  public static FiberDump of(Fiber<?> fiber) {
    return new FiberDump(fiber.task);
  }

  /**
   * Lists the program behind a future of {@link Expr#runAsync}, or one derived from it.
   *
   * @throws IllegalArgumentException if it is any other future
   */
  public static FiberDump of(Future<?> program) {
    return new FiberDump(FiberLister.mainOf(program));
  }

  /**
   * Lists the program that {@code thread} is blocked in, by {@link Expr#run} or a cursor, with all
   * its fibers waiting. Gives nothing if the thread is doing anything else.
   */
  public static Optional<FiberDump> of(Thread thread) {
    return Optional.ofNullable(FiberLister.blocking(thread)).map(FiberDump::new);
  }

  /**
   * The fibers that have not ended: the main one, and then the others, oldest first. After those of
   * a nested run come those of the program around it.
   */
  public List<Entry> fibers() {
    return fibers;
  }

  @Override
  public String toString() {
    return String.join("\n", fibers.stream().map(Entry::toString).toList());
  }
}
