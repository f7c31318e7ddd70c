package dev.segno.core;

import java.lang.ref.WeakReference;
import java.util.concurrent.ForkJoinWorkerThread;
import org.jspecify.annotations.Nullable;

/**
 * What one thread is running. Only that thread reads or writes it. As a context, it holds the
 * bindings that plain Java makes outside any program.
 *
 * <p>The thread refers to it only weakly, so that an idle thread of a container does not keep the
 * application's class loader alive. Code that has entered a machine or made a binding holds it
 * strongly until it has undone that. So it is collected only when it has nothing to remember.
 */
public final class ThreadContext extends Context {
  /** A table indexed by thread id is no faster than this, and would have to be cleaned. */
  private static final ThreadLocal<@Nullable WeakReference<ThreadContext>> OF_THREAD =
      new ThreadLocal<>();

  private static final int ENTRIES_PER_SLOT = 1024;

  /** What the executors' scheduler remembers of the turns that are running on this thread. */
  public @Nullable Object turns;

  /** The thread, or null if it may lose its thread-locals, and then get another context. */
  private final @Nullable Thread thread;

  /** Whether no machine is running here, not even a cursor's that is not the {@link #context}. */
  public boolean isIdle = true;

  private Slot slot = new Slot(this);
  private int entriesLeft = ENTRIES_PER_SLOT;

  private static final class Slot {
    Context context;

    Slot(Context context) {
      this.context = context;
    }
  }

  private ThreadContext(Thread owner) {
    // The common pool and the JDK's own service threads clear their thread-locals between tasks.
    boolean forgets =
        owner instanceof ForkJoinWorkerThread || owner.getClass().getName().startsWith("jdk.");
    thread = forgets ? null : owner;
  }

  public static ThreadContext current() {
    WeakReference<ThreadContext> known = OF_THREAD.get();
    ThreadContext context = known == null ? null : known.get();
    return context != null ? context : create();
  }

  private static ThreadContext create() {
    ThreadContext context = new ThreadContext(Thread.currentThread());
    OF_THREAD.set(new WeakReference<>(context));
    return context;
  }

  /** Whether {@link #current} is certain to give this one. Asking is quicker than calling that. */
  public boolean isCurrent() {
    return thread == Thread.currentThread();
  }

  /** Whether no program, cursor or bridged binding is on the thread. */
  public boolean isUnoccupied() {
    return isIdle && watched == null;
  }

  /** The innermost running machine, or else the thread's own context. */
  public Context context() {
    // The test spares plain Java two loads that it would have to wait for.
    return isIdle ? this : slot.context;
  }

  /** Renews the slot now and then, since a store into an old object costs a memory fence in G1. */
  public void enter(Context inner) {
    if (--entriesLeft < 0) {
      entriesLeft = ENTRIES_PER_SLOT;
      slot = new Slot(inner);
    } else {
      slot.context = inner;
    }
  }

  /** Goes back to the context that was there before {@link #enter}. */
  public void leaveTo(Context outer) {
    slot.context = outer;
  }
}
