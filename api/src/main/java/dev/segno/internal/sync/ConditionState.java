package dev.segno.internal.sync;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.support.Text;
import dev.segno.internal.task.Cancellations;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.WaitQueue;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of a condition variable. */
public final class ConditionState {
  private final String name;
  private final WaitQueue<Listener> listeners = new WaitQueue<>();

  public ConditionState(String name) {
    this.name = Objects.requireNonNull(name, "name");
  }

  /** Gives no value without a limit, and otherwise whether a signal came in time. */
  public <T extends @Nullable Object> Expr<T> waitWith(MutexState lock, @Nullable Duration limit) {
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        Task owner = lock.requireHeld(task, "waitWith") ? task : null;
        task.machine.enter(new Relock(new LockExpr<>(lock, caller -> owner, null), limit != null));
        Listener listener = new Listener(task, limit);
        synchronized (ConditionState.this) {
          listeners.add(listener);
        }
        try {
          lock.unlock(task);
        } catch (RuntimeException unlockedByAnother) {
          task.machine.leave();
          listener.withdraw();
          throw unlockedByAnother;
        }
        return listener.await();
      }
    };
  }

  public void signal() {
    Listener first;
    synchronized (this) {
      first = listeners.claimFirst(true);
    }
    if (first != null) {
      first.dispatch();
    }
  }

  public void broadcast() {
    List<Listener> all;
    synchronized (this) {
      all = listeners.drain();
    }
    all.forEach(listener -> listener.wake(true));
  }

  @Override
  public String toString() {
    return "condition '" + Text.escape(name) + "'";
  }

  /** Lies around the wait, and takes the mutex again on either way out of it. */
  private final class Relock extends Delimiter {
    private final Node relock;
    private final boolean timed;

    Relock(Node relock, boolean timed) {
      super(EXTENT | CLEANUP);
      this.relock = relock;
      this.timed = timed;
    }

    @Override
    public Node onExit(Exit exit) {
      return relock;
    }

    @Override
    public Node onReturn(Machine machine, @Nullable Object signalled) {
      machine.enter(
          new Delimiter(SHIELD) {
            @Override
            public @Nullable Object onReturn(Machine running, @Nullable Object locked)
                throws Exception {
              if (!Cancellations.isDue(Task.of(running))) {
                return timed ? signalled : null;
              }
              passOn(signalled);
              return Cancellations.landNow(Task.of(running), List.of());
            }

            @Override
            public @Nullable Node onExit(Exit exit) {
              passOn(signalled);
              return null;
            }
          });
      return relock;
    }

    /** A task that will not get to act on its signal must not use it up. */
    private void passOn(@Nullable Object signalled) {
      if (Boolean.TRUE.equals(signalled)) {
        signal();
      }
    }
  }

  private final class Listener extends TimedWaiter {
    Listener(Task task, @Nullable Duration limit) {
      super(task, limit);
    }

    @Override
    public String describe() {
      return ConditionState.this.toString();
    }

    @Override
    void leaveQueue() {
      synchronized (ConditionState.this) {
        listeners.remove(this);
      }
    }
  }
}
