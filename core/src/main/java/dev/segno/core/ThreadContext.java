package dev.segno.core;

/** What one thread is running. Only that thread reads or writes it. */
public final class ThreadContext {
  private static final ThreadLocal<ThreadContext> OF_THREAD =
      ThreadLocal.withInitial(ThreadContext::new);
  private static final int ENTRIES_PER_SLOT = 1024;

  private final Thread thread = Thread.currentThread();
  private Slot slot = new Slot(new Context());
  private int entriesLeft;

  private static final class Slot {
    Context context;

    Slot(Context context) {
      this.context = context;
    }
  }

  private ThreadContext() {}

  public static ThreadContext current() {
    return OF_THREAD.get();
  }

  /** Whether this is the current thread's carrier, which is quicker than finding that one. */
  public boolean isCurrent() {
    return thread == Thread.currentThread();
  }

  /** The innermost running machine, or else the thread's own context. */
  public Context context() {
    return slot.context;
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
