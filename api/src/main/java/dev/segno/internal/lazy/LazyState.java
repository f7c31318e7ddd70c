package dev.segno.internal.lazy;

import dev.segno.core.ExceptionHandler;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Raise;
import dev.segno.core.Segment;
import dev.segno.core.Snapshot;
import dev.segno.core.Thrown;
import dev.segno.internal.control.Boundary;
import dev.segno.internal.control.PromptKey;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.threadstate.CarriedValue;
import dev.segno.internal.trace.Trace;
import dev.segno.internal.trace.Traced;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The state of a {@code Lazy}, and the node that forces it. A force in tail position of the body of
 * another {@code Lazy} joins the two, so that a chain of them takes no space (SRFI 45).
 */
public final class LazyState<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private record Pending(Node body, Snapshot bindings) {}

  /** Each force goes on from the frames that the failure passed in the body. */
  private record Failed(Throwable failure, Trace trace) {}

  private record Settled(@Nullable Object outcome) {}

  private static final ExceptionHandler RECORD_FAILURE =
      new ExceptionHandler(Throwable.class, true) {
        @Override
        protected Object handle(Machine machine, Throwable failure) {
          return new Failed(failure, ((Traced) machine.host).traceOf(failure));
        }
      };

  /** Two threads that joined two promises in opposite directions would make a cycle. */
  private static final Object JOINING = new Object();

  /** Pending, settled, or the promise that this one has been joined to. */
  private final AtomicReference<Object> state;

  public LazyState(Node body, Snapshot bindings) {
    state = new AtomicReference<>(new Pending(body, CarriedValue.captureAll(bindings)));
  }

  @Override
  public @Nullable Object execute(Machine machine) {
    LazyState<?> promise = leader();
    Object current = promise.state.get();
    if (current instanceof Settled settled) {
      return deliver(machine, settled);
    }
    if (!(current instanceof Pending pending)) {
      return this; // Another thread has just joined it.
    }
    machine.closeSeams();
    Segment prompt = machine.segment();
    if (machine.isInTailPosition()
        && prompt.delimiter == PromptKey.DEFAULT.keeping
        && prompt.outer.delimiter instanceof Forcing outer
        && join(outer.promise, promise, pending)) {
      promise = outer.promise;
      machine.leave();
      machine.leave();
    }
    machine.enter(new Forcing(promise));
    Raise.install(machine, RECORD_FAILURE);
    machine.setBindings(pending.bindings);
    machine.enter(PromptKey.DEFAULT.keeping);
    return pending.body;
  }

  /** How far it has come, in words. The value is left out, since it may lead back to this. */
  public String status() {
    if (leader().state.get() instanceof Settled settled) {
      return settled.outcome instanceof Failed ? "failed" : "has a value";
    }
    return "not computed";
  }

  private static boolean join(LazyState<?> outer, LazyState<?> inner, Pending innerBody) {
    synchronized (JOINING) {
      LazyState<?> leader = outer.leader();
      return leader != inner
          && leader.state.get() instanceof Pending outerBody
          && leader.state.compareAndSet(outerBody, innerBody)
          && inner.state.compareAndSet(innerBody, leader);
    }
  }

  private LazyState<?> leader() {
    LazyState<?> promise = this;
    while (promise.state.get() instanceof LazyState<?> joined) {
      promise = joined;
    }
    return promise;
  }

  /** The first outcome wins, and is the one that everybody gets. */
  private Settled settle(Settled proposed) {
    while (true) {
      AtomicReference<Object> shared = leader().state;
      Object current = shared.get();
      if (current instanceof Settled earlier) {
        return earlier;
      }
      if (current instanceof Pending && shared.compareAndSet(current, proposed)) {
        return proposed;
      }
    }
  }

  private static @Nullable Object deliver(Machine machine, Settled settled) {
    if (settled.outcome instanceof Failed failed) {
      ((Traced) machine.host).continueTrace(failed.trace);
      return new Thrown(failed.failure);
    }
    return result(settled.outcome);
  }

  private static final class Forcing extends Boundary {
    final LazyState<?> promise;

    Forcing(LazyState<?> promise) {
      super(0);
      this.promise = promise;
    }

    @Override
    public @Nullable Object onReturn(Machine machine, @Nullable Object outcome) {
      return deliver(machine, promise.settle(new Settled(outcome)));
    }

    @Override
    protected String explanation(Machine machine) {
      return "This is the body of a Lazy, which sees no prompt, handler, state or generator of"
          + " whoever forces it: install them inside the Lazy.";
    }
  }

  @Override
  public Object code() {
    return this;
  }
}
