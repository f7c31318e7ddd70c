package dev.segno.orders;

import dev.segno.Expr;
import dev.segno.micrometer.MicrometerContext;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import org.springframework.stereotype.Component;

/** Runs a program as one of Micrometer's observations, inside the current one. */
@Component
class Observed {
  private final ObservationRegistry registry;

  Observed(ObservationRegistry registry) {
    this.registry = registry;
  }

  <T> Expr<T> as(String name, Expr<T> body) {
    return Expr.bracket(
        Expr.call(() -> Observation.start(name, registry)),
        observation ->
            carrying(observation, body)
                .catching(Exception.class, failure -> failed(observation, failure)),
        observation -> Expr.exec(observation::stop));
  }

  private static <T> Expr<T> carrying(Observation observation, Expr<T> body) {
    return observation.scoped(() -> MicrometerContext.<T>carry(body));
  }

  private static <T> Expr<T> failed(Observation observation, Exception failure) {
    observation.error(failure);
    return Expr.raise(failure);
  }
}
