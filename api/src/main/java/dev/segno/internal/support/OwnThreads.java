package dev.segno.internal.support;

import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.function.Function;

/**
 * Makes the library's own threads. Applications may share the library, so such a thread inherits
 * nothing from the one that happens to start it: no class loader, thread group or thread-local.
 */
public final class OwnThreads {
  /** An idle thread ends after this time, so that the library's own loader can be collected. */
  public static final long IDLE_MILLIS = 1_000;

  /** Before this version, a new thread keeps the class loaders of all code on its maker's stack. */
  private static final int FIRST_JAVA_WITHOUT_ACCESS_CONTROL = 24;

  private OwnThreads() {}

  /** An unstarted daemon thread, which {@code constructor} makes in the group that it is given. */
  public static Thread make(Function<ThreadGroup, Thread> constructor) {
    ThreadGroup group = Thread.currentThread().getThreadGroup();
    while (group.getParent() != null) {
      group = group.getParent();
    }
    Thread thread =
        Runtime.version().feature() < FIRST_JAVA_WITHOUT_ACCESS_CONTROL
            ? withoutCallers(constructor, group)
            : constructor.apply(group);
    thread.setDaemon(true);
    thread.setContextClassLoader(null);
    return thread;
  }

  @SuppressWarnings("removal") // Called only on the versions that have it and need it.
  private static Thread withoutCallers(
      Function<ThreadGroup, Thread> constructor, ThreadGroup group) {
    return AccessController.doPrivileged((PrivilegedAction<Thread>) () -> constructor.apply(group));
  }
}
