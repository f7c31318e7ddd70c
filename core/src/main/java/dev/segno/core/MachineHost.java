package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * The task that a {@link Machine} runs for. The machine asks it whatever depends on the rest of the
 * library: when to stop, and which exceptions stand for its errors.
 */
public abstract class MachineHost {
  protected MachineHost() {}

  /** An object that the copies of one task have in common. */
  public abstract Object identity();

  /** Called between portions of fuel. Says whether other tasks should have a turn. */
  protected abstract boolean shouldPause();

  /** Gives the result that lets other tasks run, and then goes on from {@code next}. */
  protected abstract Node preempt(Node next);

  /**
   * The delimiter at which the cancellation that is due would stop, or null. While any is pending,
   * even behind a shield, this alerts the machine again.
   */
  protected abstract @Nullable Delimiter dueCancellation();

  /** Gives the result that starts the cancellation of {@code target}. */
  protected abstract @Nullable Object cancel(Delimiter target) throws Exception;

  /** Turns an interrupt, or the cancellation of an enclosing program, into a cancellation. */
  public abstract void heedSurroundings(boolean interruptReported);

  /** Called at each raise, while the continuation is still whole. */
  protected abstract void raising(Throwable failure);

  /** Called when the reserve of fuel is gone, just before the machine pauses. */
  protected abstract void outOfFuel();

  /** Called after any change that may have changed the binding of a watched key. */
  protected abstract void bindingsChanged();

  protected abstract long maxDepth();

  /** How many woven calls may be nested on the JVM stack. */
  protected abstract int stackLevels();

  /** Called when a woven call has to leave the JVM stack because that many are nested. */
  public void ranOutOfLevels() {}

  protected abstract Throwable overflow(long maxDepth);

  /** The failure to raise when a handler returns to a raise of {@code cause} that cannot go on. */
  protected abstract Throwable handlerReturned(Throwable cause);

  /** Gives the result for a failure that no handler takes. The continuation is still whole. */
  protected abstract @Nullable Object uncaught(Throwable failure) throws Exception;

  /** Called once {@code failure} has unwound from {@code top} to {@code last} in {@code stop}. */
  protected abstract void caught(
      Throwable failure, Frame top, Segment innermost, Frame last, Segment stop);

  /** Called before a handler that lies on {@code last} in {@code stop} runs at the raise. */
  protected abstract void handling(Throwable failure, Frame last, Segment stop);

  /** Gives the result for something that Java code threw. */
  protected abstract @Nullable Object thrown(Throwable failure) throws Exception;
}
