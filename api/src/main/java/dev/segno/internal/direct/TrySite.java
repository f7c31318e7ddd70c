package dev.segno.internal.direct;

import dev.segno.core.Delimiter;
import dev.segno.core.ExceptionHandler;
import dev.segno.core.Exit;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import dev.segno.core.Raise;
import dev.segno.internal.call.CallFrame;
import org.jspecify.annotations.Nullable;

/**
 * An await within a try statement. While it waits, a handler stands for the catch clauses around
 * it, and a delimiter for the cleanups. Both only throw into the body, whose own exception table
 * does the rest.
 */
public final class TrySite {
  /** Comes to the body in place of a value. */
  private record Failed(Throwable failure) {}

  private final CallFrame activation;
  private final Tries tries;
  private final int scopes;

  public TrySite(CallFrame activation, Tries tries, int scopes) {
    this.activation = activation;
    this.tries = tries;
    this.scopes = scopes;
  }

  public Object suspend(Object result, Object running, boolean catches, boolean inFinally) {
    Object pending = CallFrame.awaited(result);
    Machine machine = (Machine) running;
    int traits =
        (scopes > 0 ? Delimiter.EXTENT | Delimiter.CLEANUP : 0)
            | (inFinally ? Delimiter.SHIELD : 0);
    if (traits != 0) {
      machine.enter(new Guard(traits));
    } else {
      machine.push(new Resumption(machine.frames()));
    }
    if (catches || tries.signal != null) {
      Raise.install(machine, new Clauses());
    }
    machine.push(new Location(machine.frames()));
    return pending;
  }

  public static @Nullable Object receive(@Nullable Object value) throws Throwable {
    if (value instanceof Failed failed) {
      throw failed.failure;
    }
    return value;
  }

  static WaitingCalls.@Nullable Call callAt(Frame frame) {
    return frame instanceof TrySite.Location location ? location.call() : null;
  }

  static boolean isGuard(Delimiter delimiter) {
    return delimiter instanceof TrySite.Guard;
  }

  static @Nullable Object outermostTryOf(Delimiter delimiter) {
    return delimiter instanceof TrySite.Guard guard ? guard.outermostTry() : null;
  }

  private @Nullable Object resumeBody(Machine machine, @Nullable Object value, Tries current)
      throws Exception {
    try {
      return activation.resumeInTry(machine, value, current);
    } catch (Throwable thrown) {
      return current.after(thrown, machine);
    }
  }

  private final class Resumption extends Frame {
    Resumption(Frame next) {
      super(next);
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
      return resumeBody(machine, value, tries);
    }

    @Override
    public Object code() {
      return activation.code();
    }
  }

  /** Lies inside the handler, so that a failure which is thrown again has passed this line. */
  private final class Location extends Frame {
    Location(Frame next) {
      super(next);
    }

    @Override
    public @Nullable Object resume(Machine machine, @Nullable Object value) {
      return Node.result(value);
    }

    @Override
    public StackTraceElement traceElement() {
      return activation.traceElement();
    }

    WaitingCalls.Call call() {
      Frame below = next instanceof MarkFrame clauses ? clauses.next : next;
      below = below instanceof TrySite.Resumption ? below.next : below;
      return new WaitingCalls.Call(
          activation, activation.traceElement(), below, tries.signal != null);
    }
  }

  private final class Clauses extends ExceptionHandler {
    Clauses() {
      super(Throwable.class, true);
    }

    @Override
    protected boolean accepts(Throwable failure) {
      return activation.hasClauseFor(failure)
          || (tries.signal != null && tries.signal.isIn(failure));
    }

    @Override
    protected Object handle(Machine machine, Throwable failure) {
      return new Failed(failure);
    }
  }

  /** Resumes the body itself, so that no cancellation can come between its end and the body. */
  private final class Guard extends Delimiter {
    Guard(int traits) {
      super(traits);
    }

    @Override
    public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
      return resumeBody(machine, value, tries);
    }

    @Override
    public Object code() {
      return activation.code();
    }

    @Override
    public @Nullable Node onExit(Exit exit) {
      if (!exit.isFinal() && exit.failure() != null) {
        return new Cleanup(exit.failure());
      }
      // Each await has a guard of its own, so a jump within one try goes from guard to guard.
      int kept = exit.firstEntered() instanceof Guard target ? target.shared(tries, scopes) : 0;
      return kept == scopes ? null : new Cleanup(new Signal(kept));
    }

    @Nullable Object outermostTry() {
      return scopes == 0 ? null : Scopes.entryAt(tries.scopes, 0);
    }

    private int shared(Tries other, int otherScopes) {
      return Scopes.shared(tries.scopes, other.scopes, Math.min(scopes, otherScopes));
    }
  }

  /** Runs just inside the delimiter that sends the exit on when this returns. */
  private final class Cleanup extends Primitive {
    private final Throwable thrown;

    Cleanup(Throwable thrown) {
      this.thrown = thrown;
    }

    @Override
    public @Nullable Object execute(Machine machine) throws Exception {
      if (thrown instanceof Signal signal) {
        return resumeBody(machine, new Failed(signal), tries.passing(signal));
      }
      // The body may swallow a failure and go on, so it runs in its own continuation.
      Delimiter unwinding = machine.leave();
      return resumeBody(machine, new Failed(thrown), tries.failing(thrown, unwinding));
    }
  }
}
