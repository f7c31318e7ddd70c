package dev.segno.durable.jdbc;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.helpers.NOPLogger;

/** The runner's log. Without an SLF4J provider its warnings go to standard error. */
final class RunnerLog {
  private static final Logger LOG = LoggerFactory.getLogger(FlowRunner.class);

  private RunnerLog() {}

  static void warn(String message, @Nullable Throwable failure) {
    if (!(LOG instanceof NOPLogger)) {
      LOG.warn(message, failure);
      return;
    }
    System.err.println("WARN " + FlowRunner.class.getName() + " - " + message);
    if (failure != null) {
      failure.printStackTrace(System.err);
    }
  }

  static void debug(String message, Throwable failure) {
    LOG.debug(message, failure);
  }
}
