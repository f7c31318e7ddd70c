package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.internal.expr.Results;
import dev.segno.internal.support.Text;
import java.time.Duration;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A policy for running a program again when it fails.
 *
 * <pre>{@code
 * AtomicInteger calls = new AtomicInteger();
 * Expr<String> flaky = Expr.defer(
 *     () -> calls.incrementAndGet() < 3 ? Expr.raise(new IOException("busy")) : Expr.of("done"));
 * Retry retry = Retry.attempts(5)
 *     .on(IOException.class)
 *     .backoff(Duration.ofMillis(1), Duration.ofSeconds(2));
 * retry.apply(flaky).run(); // => done
 * }</pre>
 *
 * <p>A policy is immutable and may be shared between threads: each method gives a new one. A
 * cancellation is never retried, and neither is a timeout that lies around the whole retry.
 */
@CheckReturnValue
public final class Retry {
  private final int most;

  /** Empty until {@link #on} names a type. */
  private final List<Class<? extends Throwable>> types;

  private final Duration first;
  private final Duration longest;
  private final double jitter;

  private Retry(
      int most,
      List<Class<? extends Throwable>> types,
      Duration first,
      Duration longest,
      double jitter) {
    this.most = most;
    this.types = types;
    this.first = first;
    this.longest = longest;
    this.jitter = jitter;
  }

  /**
   * Starts a policy that retries after every {@link Exception}, with no pause between attempts.
   *
   * @param most how often the program may run in all, the first attempt included
   * @return the policy
   * @throws IllegalArgumentException if {@code most} is less than 1
   */
  public static Retry attempts(int most) {
    if (most < 1) {
      throw new IllegalArgumentException(
          "Retry.attempts: most must be at least 1, not "
              + most
              + ". It counts the first attempt too.");
    }
    return new Retry(most, List.of(), Duration.ZERO, Duration.ZERO, 0);
  }

  /**
   * Retries only after a failure of the given type. Call this method once for each type that is
   * worth another attempt. Any other failure is raised at once.
   *
   * @param type a class of failures, which covers its subclasses
   * @return this policy with {@code type} added to those that earlier calls have named
   */
  public Retry on(Class<? extends Throwable> type) {
    Objects.requireNonNull(type, "type");
    return new Retry(
        most, Stream.concat(types.stream(), Stream.of(type)).toList(), first, longest, jitter);
  }

  /**
   * Pauses between attempts, twice as long each time. The pause holds no thread, and can be
   * cancelled.
   *
   * @param first the pause after the first failure
   * @param longest the length at which the pauses stop growing
   * @return this policy with those pauses
   * @throws IllegalArgumentException if {@code first} is negative, or longer than {@code longest}
   */
  public Retry backoff(Duration first, Duration longest) {
    Objects.requireNonNull(first, "first");
    Objects.requireNonNull(longest, "longest");
    if (first.isNegative() || first.compareTo(longest) > 0) {
      throw new IllegalArgumentException(
          "Retry.backoff: first must be between 0 and longest ("
              + Text.duration(longest)
              + "), not "
              + Text.duration(first)
              + ".");
    }
    return new Retry(most, types, first, longest, jitter);
  }

  /**
   * Shortens each pause by a random amount, so that clients that failed together do not all come
   * back together. A policy has no jitter unless this method gives it some.
   *
   * @param share the most that is taken off a pause: 0 is nothing, and 1 is the whole pause
   * @return this policy with that jitter
   * @throws IllegalArgumentException if {@code share} is not between 0 and 1
   */
  public Retry jitter(double share) {
    if (!(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException(
          "Retry.jitter: share must be between 0 and 1, not " + share + ".");
    }
    return new Retry(most, types, first, longest, share);
  }

  /**
   * Runs {@code body} until it succeeds or the attempts are used up. The cleanups of a failed
   * attempt finish before the pause.
   *
   * @param <T> the type of the value of {@code body}
   * @param body the program to run for each attempt
   * @return a program that gives the first value of {@code body}; if the last attempt fails too, it
   *     raises that failure, with the earlier ones as suppressed exceptions
   */
  public <T extends @Nullable Object> Expr<T> apply(Expr<? extends T> body) {
    Objects.requireNonNull(body, "body");
    return attempt(body, 1, TimeUnit.NANOSECONDS.convert(first), Results.NONE);
  }

  /** An attempt gives the program to go on with, so that the next runs outside its catchers. */
  private <T extends @Nullable Object> Expr<T> attempt(
      Expr<? extends T> body, int number, long pauseNanos, Results earlier) {
    Expr<Expr<T>> next = body.map(value -> Expr.<T>of(value));
    for (Class<? extends Throwable> type : retriedTypes()) {
      next =
          next.catching(
              type,
              failure ->
                  Expr.of(
                      number == most
                          ? Expr.raise(withSuppressed(failure, earlier.toList()))
                          : Fiber.sleep(jittered(pauseNanos))
                              .then(
                                  attempt(
                                      body,
                                      number + 1,
                                      doubled(pauseNanos),
                                      earlier.and(failure)))));
    }
    return next.flatMap(program -> program);
  }

  private List<Class<? extends Throwable>> retriedTypes() {
    return types.isEmpty() ? List.of(Exception.class) : types;
  }

  private long doubled(long nanos) {
    long limit = TimeUnit.NANOSECONDS.convert(longest);
    return nanos > limit / 2 ? limit : 2 * nanos;
  }

  private Duration jittered(long nanos) {
    return Duration.ofNanos(
        nanos - (long) (nanos * jitter * ThreadLocalRandom.current().nextDouble()));
  }

  /** A body may raise one exception object many times, and that is shown once. */
  private static Throwable withSuppressed(Throwable last, List<Throwable> earlier) {
    Set<Throwable> shown = Collections.newSetFromMap(new IdentityHashMap<>());
    shown.add(last);
    Collections.addAll(shown, last.getSuppressed());
    earlier.stream().filter(shown::add).forEach(last::addSuppressed);
    return last;
  }

  @Override
  public String toString() {
    return "up to "
        + most
        + " attempts on "
        + retriedTypes().stream().map(Class::getSimpleName).collect(Collectors.joining(" or "))
        + (first.isZero()
            ? ""
            : ", with pauses from " + Text.duration(first) + " to " + Text.duration(longest))
        + (jitter == 0 ? "" : ", with jitter " + jitter);
  }
}
