package dev.segno.test.fiber;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.VirtualTime;
import dev.segno.test.support.Events;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Small programs that the tests of fibers share. */
public final class Steps {
  public static final Duration BRIEF = Duration.ofMillis(5);
  public static final Duration LONG = Duration.ofHours(1);

  /** Waits for good. */
  public static final Expr<Void> NEVER = Expr.fromStage(CompletableFuture::new);

  /** Computes for good, and never waits. */
  public static final Expr<Void> SPIN =
      Expr.iterate(0L, n -> true, n -> Expr.of(n + 1)).then(Expr.unit());

  private Steps() {}

  /** Gives the value of {@code body}, or else its failure. */
  public static Expr<Object> attempt(Expr<?> body) {
    return body.<Object>map(value -> value).catching(Throwable.class, Expr::of);
  }

  /** Sleeps, for a test under virtual time. */
  public static Expr<Void> seconds(int count) {
    return Fiber.sleep(Duration.ofSeconds(count));
  }

  public static <T> Expr<T> failsAfter(int seconds, String message) {
    return seconds(seconds).then(Expr.defer(() -> Expr.raise(new IllegalStateException(message))));
  }

  /** Runs {@code program} under virtual time, and tells its value and how long it took. */
  public static String timed(Expr<?> program) {
    return VirtualTime.run(
        program.zip(
            VirtualTime.elapsed(), (value, time) -> value + " in " + time.toSeconds() + " s"));
  }

  /** Under {@code run()}, lets the other fibers get as far as they can. */
  public static Expr<Void> settle() {
    return Expr.range(0, 10, turn -> Fiber.pause());
  }

  /** Lets other fibers run until {@code condition} holds. */
  public static Expr<Void> until(Callable<Boolean> condition) {
    return Expr.call(condition)
        .flatMap(holds -> holds ? Expr.unit() : Fiber.pause().then(until(condition)));
  }

  /** Lets other fibers run until {@code word} has been logged. */
  public static Expr<Void> after(Events events, String word) {
    return until(() -> events.words().contains(word));
  }

  /** What {@code future} fails with. */
  public static Throwable failureOf(CompletableFuture<?> future) throws Exception {
    return future.handle((value, failure) -> failure).get();
  }

  /** The names in the logical trace of {@code failure}. */
  public static List<String> frames(Throwable failure) {
    return Stream.of(failure.getSuppressed())
        .filter(suppressed -> suppressed.getMessage().startsWith("logical stack trace"))
        .flatMap(trace -> Stream.of(trace.getStackTrace()))
        .map(StackTraceElement::getMethodName)
        .toList();
  }
}
