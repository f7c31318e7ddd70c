package dev.segno.core;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Installs exception handlers, and finds them at a raise. */
public final class Raise {
  private Raise() {}

  /** Adds {@code handler} to the current frame. */
  public static void install(Machine machine, ExceptionHandler handler) {
    machine.closeSeams();
    machine.putMark(
        InstalledHandler.KEY, new InstalledHandler(handler, machine.frames, machine.marks));
  }

  /** Raises {@code failure}. If it is continuable, a handler's value is the value of the raise. */
  public static @Nullable Object raise(Machine machine, Throwable failure, boolean continuable)
      throws Exception {
    machine.host.raising(failure);
    HandlerPlace place = HandlerPlace.first(machine);
    while (place != null && !place.installed().handler.accepts(failure)) {
      place = place.next();
    }
    if (place == null) {
      return machine.host.uncaught(failure);
    }
    InstalledHandler installed = place.installed();
    if (installed.handler.unwinds) {
      return new Catch(failure, installed, machine, place.segment())
          .unwind(machine, place.segment());
    }
    if (!continuable) {
      machine.host.handling(failure, installed.frames, place.segment());
    }
    if (continuable && place.frame() == machine.frames && place.segment() == machine.segment) {
      // A tail call from the handler's own frame: nothing will need the handler again.
      machine.putMark(InstalledHandler.KEY, installed.previous);
    } else {
      machine.enter(new RunningHandler(installed, place));
    }
    if (!continuable) {
      machine.push(new NoReturn(machine.frames, failure));
    }
    return installed.handler.handle(machine, failure);
  }

  /** For each current handler that takes {@code failure}, innermost first: a step that calls it. */
  public static List<Transition> handlers(Machine machine, Throwable failure) {
    List<Transition> calls = new ArrayList<>();
    for (HandlerPlace place = HandlerPlace.first(machine); place != null; place = place.next()) {
      InstalledHandler installed = place.installed();
      if (installed.handler.accepts(failure)) {
        calls.add(
            caller ->
                installed.handler.unwinds
                    ? new Catch(failure, installed, caller, caller.segment).start(caller)
                    : installed.handler.handle(caller, failure));
      }
    }
    return calls;
  }

  private static final class Catch extends Exit {
    private final Throwable failure;
    private final InstalledHandler target;

    // The way from the raise to the handler. It is read on arrival, which a wind may prevent.
    private final Frame top;
    private final Segment innermost;
    private final Segment stop;

    Catch(Throwable failure, InstalledHandler target, Machine machine, Segment stop) {
      this.failure = failure;
      this.target = target;
      // The frames may be what fills the heap, so they must not be kept while the cleanups run.
      boolean traced = !(failure instanceof OutOfMemoryError);
      this.top = traced ? machine.frames : target.frames;
      this.innermost = traced ? machine.segment : stop;
      this.stop = stop;
    }

    @Override
    public Throwable failure() {
      return failure;
    }

    @Override
    public @Nullable Object start(Machine machine) throws Exception {
      HandlerPlace place = HandlerPlace.of(target, machine);
      return place == null ? new Thrown(failure) : unwind(machine, place.segment());
    }

    @Override
    protected @Nullable Object arrive(Machine machine) throws Exception {
      machine.host.caught(failure, top, innermost, target.frames, stop);
      machine.restore(target.frames, target.marks);
      return target.handler.handle(machine, failure);
    }
  }

  private static final class NoReturn extends Frame {
    private final Throwable failure;

    NoReturn(Frame next, Throwable failure) {
      super(next);
      this.failure = failure;
    }

    @Override
    public Node resume(Machine machine, @Nullable Object value) {
      return new Thrown(machine.host.handlerReturned(failure));
    }
  }
}
