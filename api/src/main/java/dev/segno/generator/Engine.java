package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.core.Node;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.generator.EngineRun;
import org.jspecify.annotations.Nullable;

/**
 * Runs a program for a bounded number of steps. An engine is immutable: a paused one may be run
 * again and again, except while it holds an open resource or a live fiber. A pause runs no cleanup
 * or wind.
 */
public final class Engine<T extends @Nullable Object> {
  private final @Nullable Node program;
  private final EngineRun.@Nullable Checkpoint checkpoint;

  private Engine(@Nullable Node program, EngineRun.@Nullable Checkpoint checkpoint) {
    this.program = program;
    this.checkpoint = checkpoint;
  }

  /** What became of a run. */
  public sealed interface Outcome<T extends @Nullable Object> {}

  /** The program has ended with {@code value}. */
  public record Finished<T extends @Nullable Object>(T value, long fuelLeft)
      implements Outcome<T> {}

  /** The fuel is gone, and {@code rest} goes on from there. */
  public record Paused<T extends @Nullable Object>(Engine<T> rest) implements Outcome<T> {}

  /** An engine at the start of {@code program}. */
  public static <T extends @Nullable Object> Engine<T> of(Expr<? extends T> program) {
    return new Engine<>(Casts.node(program, "program"), null);
  }

  /**
   * Runs the program and its fibers on this thread. Each bind or loop turn costs at least one unit
   * of fuel; a wait costs none, and blocks. A failure is thrown as by {@link Expr#run}.
   */
  public Outcome<T> run(long fuel) {
    if (fuel < 0) {
      throw new IllegalArgumentException("An engine's fuel cannot be negative: " + fuel);
    }
    EngineRun run = checkpoint == null ? new EngineRun(program) : checkpoint.take();
    return run.run(fuel)
        ? new Finished<>(Casts.typed(run.value()), run.fuelLeft())
        : new Paused<>(new Engine<>(null, run.checkpoint()));
  }

  /**
   * Runs the pending cleanups of a paused engine, and refuses later runs. It does nothing the
   * second time, or after a run.
   */
  public void discard() {
    if (checkpoint != null) {
      checkpoint.discard();
    }
  }
}
