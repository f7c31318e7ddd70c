package dev.segno.internal.sync;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.Step;
import dev.segno.core.Thrown;
import dev.segno.internal.control.Resource;
import dev.segno.internal.expr.ReducibleExpr;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import org.jspecify.annotations.Nullable;

/** {@code Mutex.withLock}: a bracket whose acquisition, unlike others, can be cancelled. */
public final class CriticalSection<T extends @Nullable Object> extends WaitExpr<T> {
  private final MutexState lock;
  private final Expr<?> body;

  public CriticalSection(MutexState lock, Expr<?> body) {
    this.lock = lock;
    this.body = body;
  }

  @Override
  protected @Nullable Object begin(Task task) {
    task.machine.push(
        new Frame(task.machine.frames()) {
          @Override
          public @Nullable Object resume(Machine machine, @Nullable Object wasAbandoned)
              throws Exception {
            Resource.enter(machine, ReducibleExpr.of(CriticalSection.this::unlock));
            if ((Boolean) wasAbandoned) {
              return new Thrown(lock.abandonment());
            }
            machine.enter(new Holding(Task.of(machine)));
            return machine.isAlert() ? new Step(running -> body) : body;
          }
        });
    return lock.acquire(task, task, null, wasAbandoned -> wasAbandoned);
  }

  private @Nullable Object unlock(Machine machine) {
    lock.unlock(Task.of(machine));
    return null;
  }

  /** Makes ownership follow the continuation. While that is suspended, nobody owns the mutex. */
  private final class Holding extends Delimiter {
    private volatile @Nullable Task holder;

    Holding(Task holder) {
      super(RELOCATED | RESOURCE);
      this.holder = holder;
    }

    @Override
    public void suspended() {
      passTo(null);
    }

    @Override
    public Delimiter reinstated(Machine machine) {
      Task.of(machine).ensureScheduler();
      passTo(Task.of(machine));
      return this;
    }

    private void passTo(@Nullable Task next) {
      lock.transfer(holder, next);
      holder = next;
    }
  }
}
