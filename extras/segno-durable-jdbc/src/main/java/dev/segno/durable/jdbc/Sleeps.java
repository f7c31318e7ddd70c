package dev.segno.durable.jdbc;

import dev.segno.effect.Effect;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The effects at which a flow sleeps. Their names and ISO 8601 arguments are stored, so they stay.
 */
final class Sleeps {
  static final Effect<String, @Nullable Void> FOR = Effect.named("segno.sleep");
  static final Effect<String, @Nullable Void> UNTIL = Effect.named("segno.sleepUntil");

  /**
   * Both limits keep a time within the four-digit years that the databases and drivers agree on.
   */
  private static final Duration LONGEST = Duration.ofDays(365_000);

  private static final Instant LATEST = Instant.parse("9999-01-01T00:00:00Z");

  private Sleeps() {}

  static Duration checked(Duration duration, String what) {
    if (Objects.requireNonNull(duration, what).compareTo(LONGEST) > 0) {
      throw new IllegalArgumentException(
          "The %s is %d days, and may be at most %d days."
              .formatted(what, duration.toDays(), LONGEST.toDays()));
    }
    return duration.isNegative() ? Duration.ZERO : duration;
  }

  static Instant checked(Instant time) {
    if (Objects.requireNonNull(time, "time").isAfter(LATEST)) {
      throw new IllegalArgumentException(
          "A flow cannot sleep until " + time + ". The latest time is " + LATEST + ".");
    }
    return time.isBefore(Instant.EPOCH) ? Instant.EPOCH : time;
  }
}
