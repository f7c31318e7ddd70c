package dev.segno.test.fiber;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.core.AppenderBase;
import dev.segno.Expr;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** What Logback receives from one logger while this is open. */
public final class CapturedLog implements AutoCloseable {
  private final Logger logger;
  private final Queue<ILoggingEvent> events = new ConcurrentLinkedQueue<>();
  private final AppenderBase<ILoggingEvent> appender =
      new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
          event.prepareForDeferredProcessing();
          events.add(event);
        }
      };

  public CapturedLog(String name) {
    logger = (Logger) LoggerFactory.getLogger(name);
    appender.start();
    logger.addAppender(appender);
    logger.setAdditive(false);
  }

  /** An ordinary logging call. */
  public Expr<Void> info(String message) {
    return Expr.exec(() -> logger.info(message));
  }

  /** Each message, followed by its MDC. */
  public List<String> lines() {
    return events.stream()
        .map(event -> event.getMessage() + " " + new TreeMap<>(event.getMDCPropertyMap()))
        .toList();
  }

  /** The messages of the failures that were logged; for a cancellation, of those that it holds. */
  public List<String> failures() {
    return events.stream()
        .map(ILoggingEvent::getThrowableProxy)
        .filter(Objects::nonNull)
        .flatMap(
            failure ->
                failure.getClassName().contains("Cancel")
                    ? Stream.of(failure.getSuppressed())
                    : Stream.of(failure))
        .map(IThrowableProxy::getMessage)
        .toList();
  }

  @Override
  public void close() {
    logger.detachAppender(appender);
    logger.setAdditive(true);
  }
}
