package dev.segno.durable.jdbc;

import dev.segno.durable.jdbc.FlowRunner.Step;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * What the runner does when a flow pauses at one effect.
 *
 * @param action computes the answer of a step, or sends a question; null if there is nothing to run
 * @param timeLimit how long a question waits for its answer; null for no limit
 */
record PauseRule(
    Kind kind,
    @Nullable Step<@Nullable Object, ?> action,
    int attempts,
    Duration firstDelay,
    @Nullable Duration timeLimit) {
  enum Kind {
    STEP,
    QUESTION,
    SLEEP,
    SLEEP_UNTIL
  }

  private static final Duration LONGEST_DOUBLED_DELAY = Duration.ofHours(1);

  /** The effect's type says that the argument of each of its pauses is an {@code A}. */
  @SuppressWarnings("unchecked")
  static <A extends @Nullable Object> PauseRule of(Kind kind, @Nullable Step<A, ?> action) {
    return new PauseRule(kind, (Step<@Nullable Object, ?>) action, 1, Duration.ZERO, null);
  }

  PauseRule retrying(int most, Duration delay) {
    return new PauseRule(kind, action, most, delay, timeLimit);
  }

  PauseRule within(Duration limit) {
    return new PauseRule(kind, action, attempts, firstDelay, limit);
  }

  /** When a sleep that begins now is over, or when the time for an answer is up. */
  @Nullable Instant dueAt(@Nullable Object argument, Instant now) {
    return switch (kind) {
      case STEP -> null;
      case QUESTION -> timeLimit == null ? null : now.plus(timeLimit);
      case SLEEP -> now.plus(Duration.parse(String.valueOf(argument)));
      case SLEEP_UNTIL -> Instant.parse(String.valueOf(argument));
    };
  }

  /** The wait after a number of failed attempts, which is at least 1. */
  Duration delayAfter(int failures) {
    if (firstDelay.compareTo(LONGEST_DOUBLED_DELAY) >= 0) {
      return firstDelay;
    }
    Duration doubled = firstDelay.multipliedBy(1L << Math.min(failures - 1, 45));
    return doubled.compareTo(LONGEST_DOUBLED_DELAY) < 0 ? doubled : LONGEST_DOUBLED_DELAY;
  }
}
