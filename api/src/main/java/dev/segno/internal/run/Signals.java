package dev.segno.internal.run;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The state of a condition variable. */
public final class Signals {
  private final String name;
  private final WaitQueue<Listener> listeners = new WaitQueue<>();

  public Signals(String name) {
    this.name = Objects.requireNonNull(name, "name");
  }

  /** Gives no value without a limit, and otherwise whether a signal came in time. */
  public <T extends @Nullable Object> Expr<T> waitWith(Lock lock, @Nullable Duration limit) {
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        Task owner = lock.requireHeld(task, "waitWith") ? task : null;
        task.enter(new Relock(LockExpr.forOwner(lock, owner), limit != null));
        Listener listener = new Listener(task, limit);
        synchronized (Signals.this) {
          listeners.add(listener);
        }
        try {
          lock.unlock(task);
        } catch (RuntimeException unlockedByAnother) {
          task.leave();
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
    List<Listener> all = new ArrayList<>();
    synchronized (this) {
      while (!listeners.isEmpty()) {
        all.add(listeners.poll());
      }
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
      super(SCOPE | CLEANUP);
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
              Cancellation due = ((Task) running).dueCancellation();
              if (due == null) {
                return timed ? signalled : null;
              }
              passOn(signalled);
              return due.start(running);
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
      return Signals.this.toString();
    }

    @Override
    void leaveQueue() {
      synchronized (Signals.this) {
        listeners.remove(this);
      }
    }
  }
}
