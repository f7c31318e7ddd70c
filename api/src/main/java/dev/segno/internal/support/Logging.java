package dev.segno.internal.support;

import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.spi.SLF4JServiceProvider;

/** Finds out, without starting SLF4J, whether it has a provider: with none it prints a notice. */
public final class Logging {
  private static final String SLF4J_1_BINDING = "org/slf4j/impl/StaticLoggerBinder.class";

  /** If false, there is no logger and no MDC, and nothing may touch them. */
  public static final boolean HAS_PROVIDER = findProvider();

  private static volatile boolean started;

  private Logging() {}

  /**
   * Starts SLF4J, or waits for the thread that is starting it. Until then other threads get a
   * temporary MDC, whose entries would be lost.
   */
  @SuppressWarnings("LockOnNonEnclosingClassLiteral") // SLF4J offers no other way to wait.
  public static void awaitStart() {
    if (!started) {
      synchronized (LoggerFactory.class) { // SLF4J holds this monitor while it starts.
        LoggerFactory.getILoggerFactory();
      }
      started = true;
    }
  }

  private static boolean findProvider() {
    ClassLoader loader = MDC.class.getClassLoader();
    try {
      return !System.getProperty("slf4j.provider", "").isEmpty()
          || ServiceLoader.load(SLF4JServiceProvider.class, loader).iterator().hasNext();
    } catch (ServiceConfigurationError broken) {
      return true; // SLF4J reports it, and goes on to the next provider.
    } catch (NoClassDefFoundError slf4j1) {
      // The loader finds the binding also where that is a module of its own.
      return loader == null
          ? ClassLoader.getSystemResource(SLF4J_1_BINDING) != null
          : loader.getResource(SLF4J_1_BINDING) != null;
    }
  }
}
