package dev.segno.internal.direct;

import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Thrown;
import dev.segno.internal.trace.LogicalTrace;
import org.jspecify.annotations.Nullable;

/**
 * Where a woven body stands in its try statements, and which exits wait for its cleanups. It is
 * immutable, and the body keeps it in a local.
 *
 * <p>A failure is thrown into the body as itself, and the body may swallow or replace it, as Java
 * allows. Any other exit is thrown in as a {@link Signal}, which the body must let out again.
 */
public final class Tries {
  private static final Tries NONE = new Tries(null, null, 0, null);

  /** A failure whose unwinding was set aside, and the delimiter that would have sent it on. */
  private record Interrupted(Throwable failure, Delimiter unwinding) {}

  final @Nullable Scopes scopes;
  final @Nullable Signal signal;

  /** How deep in catch and finally blocks lies the one that has the signal. */
  private final int depth;

  private final @Nullable Interrupted interrupted;

  private Tries(
      @Nullable Scopes scopes,
      @Nullable Signal signal,
      int depth,
      @Nullable Interrupted interrupted) {
    this.scopes = scopes;
    this.signal = signal;
    this.depth = depth;
    this.interrupted = interrupted;
  }

  public static Tries of(@Nullable Object local) {
    return local == null ? NONE : (Tries) local;
  }

  public Tries enterScopes(int level) {
    return new Tries(new Scopes(scopes, level), signal, depth, interrupted);
  }

  /** Whether the latest entry, which the body may have left since, was at this level or deeper. */
  public boolean hasEntered(int level) {
    return scopes != null && scopes.level >= level;
  }

  public boolean staysInScope(Throwable caught, int level) {
    return caught == signal
        && level < signal.keptScopes
        && LogicalTrace.suppressedFailures(signal).isEmpty();
  }

  public Tries enterHandler(int newDepth) {
    return newDepth < depth ? new Tries(scopes, signal, newDepth, interrupted) : this;
  }

  public void leaveHandler(int newDepth) throws Throwable {
    if (signal != null && newDepth < depth) {
      throw signal;
    }
  }

  Tries passing(Signal newSignal) {
    return new Tries(scopes, newSignal, Integer.MAX_VALUE, null);
  }

  Tries failing(Throwable failure, Delimiter unwinding) {
    return new Tries(scopes, signal, depth, new Interrupted(failure, unwinding));
  }

  /** Gives the next result, once {@code thrown} has left the body. */
  @Nullable Object after(Throwable thrown, Machine machine) throws Exception {
    machine.setInJavaCleanup(false); // A call in a cleanup may have thrown it.
    if (signal != null && signal.isIn(thrown)) {
      Throwable failure = signal.failureOfClose(thrown);
      return failure == null ? null : Thrown.byJava(failure);
    }
    // Raising the same failure anew would run again the handlers that have seen it.
    return interrupted != null && interrupted.failure == thrown
        ? interrupted.unwinding.onReturn(machine, null)
        : Thrown.byJava(thrown);
  }
}
