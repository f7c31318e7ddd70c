package dev.segno.generator;

import dev.segno.ContinuationViolation;
import dev.segno.Expr;
import dev.segno.MarkSet;
import dev.segno.UncheckedException;
import dev.segno.core.Node;
import dev.segno.internal.control.PublicTypes;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.generator.EngineRun;
import dev.segno.internal.marks.MarkView;
import org.jspecify.annotations.Nullable;

/**
 * Runs a program for a bounded number of steps, whether or not the program ever waits or yields.
 *
 * <pre>{@code
 * Engine<Integer> engine = Engine.of(Expr.iterate(0, n -> n < 5_000, n -> Expr.of(n + 1)));
 * Engine.Outcome<Integer> outcome = engine.run(100);
 * while (outcome instanceof Engine.Paused<Integer> paused) {
 *   outcome = paused.rest().run(100);
 * }
 * ((Engine.Finished<Integer>) outcome).value(); // => 5000
 * }</pre>
 *
 * <p>An engine is immutable. A paused engine may be run again and again, except while it holds an
 * open resource or a live fiber. A pause runs no cleanup. Java code between two steps costs no fuel
 * and cannot be stopped, so an engine is no sandbox.
 *
 * @param <T> the type of the program's value
 */
public final class Engine<T extends @Nullable Object> {
  private final @Nullable Node program;
  private final EngineRun.@Nullable Checkpoint checkpoint;

  private Engine(@Nullable Node program, EngineRun.@Nullable Checkpoint checkpoint) {
    this.program = program;
    this.checkpoint = checkpoint;
  }

  /**
   * What became of a run: {@link Finished} or {@link Paused}.
   *
   * @param <T> the type of the program's value
   */
  public sealed interface Outcome<T extends @Nullable Object> {}

  /**
   * The program has ended.
   *
   * @param <T> the type of the program's value
   * @param value the program's value
   * @param fuelLeft how much of the last run's fuel was not used
   */
  public record Finished<T extends @Nullable Object>(T value, long fuelLeft)
      implements Outcome<T> {}

  /**
   * The fuel ran out before the program ended.
   *
   * @param <T> the type of the program's value
   * @param rest an engine that goes on from that point
   */
  public record Paused<T extends @Nullable Object>(Engine<T> rest) implements Outcome<T> {}

  /**
   * Makes an engine. Nothing runs before {@link #run}.
   *
   * @param <T> the type of the program's value
   * @param program the program to run
   * @return an engine at the start of the program
   * @throws NullPointerException if {@code program} is null
   */
  public static <T extends @Nullable Object> Engine<T> of(Expr<? extends T> program) {
    return new Engine<>(Casts.node(program, "program"), null);
  }

  /**
   * Runs the program and its fibers on this thread, until it ends or the fuel is gone.
   *
   * @param fuel how many steps to allow; each bind or loop turn costs at least one, and a wait
   *     costs none but blocks the thread
   * @return the program's value, or an engine for the rest of the program
   * @throws IllegalArgumentException if {@code fuel} is negative
   * @throws ContinuationViolation if this engine was discarded, or if it has been run before and
   *     holds an open resource or a live fiber
   * @throws UncheckedException around a checked failure of the program; others are thrown as they
   *     are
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
   * Gives up a paused engine: runs its pending cleanups, and refuses later runs. The call does
   * nothing if this engine is not paused, or has already been run or discarded.
   *
   * @throws UncheckedException around a checked failure of a cleanup; others are thrown as they are
   */
  public void discard() {
    if (checkpoint != null) {
      checkpoint.discard();
    }
  }

  /**
   * Gives the marks of the program at the point where this engine is paused. A profiler can run an
   * engine in slices and take a sample at each pause, with no help from the program.
   *
   * @return the marks and the own bindings of the program's main fiber; none before it has started
   */
  public MarkSet marks() {
    return PublicTypes.markSet(checkpoint == null ? MarkView.EMPTY : checkpoint.marks);
  }

  /** Says whether the engine is at the start of its program or paused. */
  @Override
  public String toString() {
    return checkpoint == null ? "engine at its start" : "paused engine";
  }
}
