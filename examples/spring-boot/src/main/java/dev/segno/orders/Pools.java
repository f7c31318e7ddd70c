package dev.segno.orders;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.springframework.stereotype.Component;

/**
 * The service's threads. An {@code Executor} bean would replace the one that runs async methods.
 */
@Component
class Pools implements AutoCloseable {
  final ExecutorService fibers =
      Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors());
  final ExecutorService jdbc = Executors.newFixedThreadPool(4);

  @Override
  public void close() {
    fibers.shutdown();
    jdbc.shutdown();
  }
}
