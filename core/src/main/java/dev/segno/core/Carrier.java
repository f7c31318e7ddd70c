package dev.segno.core;

/** What one thread is running. Only that thread reads or writes it. */
public final class Carrier {
  private static final ThreadLocal<Carrier> OF_THREAD = ThreadLocal.withInitial(Carrier::new);

  private final Thread thread = Thread.currentThread();
  private Context context = new Context();

  private Carrier() {}

  public static Carrier current() {
    return OF_THREAD.get();
  }

  /** Whether this is the current thread's carrier, which is quicker than finding that one. */
  public boolean isCurrent() {
    return thread == Thread.currentThread();
  }

  /** The innermost running machine, or else the thread's own context. */
  public Context context() {
    return context;
  }

  public void setContext(Context context) {
    this.context = context;
  }
}
