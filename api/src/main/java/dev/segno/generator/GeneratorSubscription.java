package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import dev.segno.internal.support.Warnings;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * One subscriber's run of {@link Generator#toPublisher}: a race of two fibers.
 *
 * <pre>
 * the producer   waits for demand, advances the generator, calls onNext, and so on
 * the other      waits for cancel() or a bad request, and by ending cancels the producer
 * </pre>
 *
 * <p>{@code onSubscribe} returns before the race starts, and the last signal follows its end. So
 * signals never overlap, and the generator's cleanups have run by the last. This object guards the
 * fields. The numbered rules are those of the Reactive Streams specification.
 */
final class GeneratorSubscription<T extends @Nullable Object> implements Flow.Subscription {
  /** Completed when the subscriber wants no more elements. */
  private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();

  private final Expr<?> takeDemand = Expr.defer(this::takeDemand);

  /** Null once it gets no more signals, so that it can be collected (rule 3.13). */
  private Flow.@Nullable Subscriber<? super T> subscriber;

  private long demand;
  private @Nullable CompletableFuture<@Nullable Void> moreDemand;
  private @Nullable IllegalArgumentException badRequest;

  private GeneratorSubscription(Flow.Subscriber<? super T> subscriber) {
    this.subscriber = subscriber;
  }

  record Publisher<T extends @Nullable Object>(Generator<T> source, Executor executor)
      implements Flow.Publisher<T> {
    @Override
    public void subscribe(Flow.Subscriber<? super T> subscriber) {
      Objects.requireNonNull(subscriber, "subscriber");
      GeneratorSubscription<T> subscription = new GeneratorSubscription<>(subscriber);
      subscription.signal(() -> subscriber.onSubscribe(subscription));
      subscription.start(source, executor);
    }

    @Override
    public String toString() {
      return "publisher of " + source;
    }
  }

  private void start(Generator<T> source, Executor executor) {
    Expr<?> producer = takeDemand.then(source.each(this::deliver));
    CompletableFuture<?> unused =
        Fiber.<@Nullable Object>race(List.of(producer, Expr.fromStage(() -> stopped)))
            .runAsync(executor)
            .whenComplete((value, failure) -> finish(failure));
  }

  @Override
  public void request(long count) {
    if (count <= 0) {
      synchronized (this) {
        badRequest =
            new IllegalArgumentException(
                "A subscriber requested "
                    + count
                    + " elements. Rule 3.9 of Reactive Streams forbids a non-positive request.");
      }
      stopped.complete(null);
      return;
    }
    CompletableFuture<@Nullable Void> waiting;
    synchronized (this) {
      demand = count > Long.MAX_VALUE - demand ? Long.MAX_VALUE : demand + count;
      waiting = moreDemand;
      moreDemand = null;
    }
    if (waiting != null) {
      waiting.complete(null);
    }
  }

  @Override
  public void cancel() {
    synchronized (this) {
      subscriber = null;
    }
    stopped.complete(null);
  }

  /** Once the subscriber has stopped, this waits until the race cancels it. */
  private synchronized Expr<?> takeDemand() {
    if (demand > 0 && receiver() != null) {
      demand--;
      return Expr.unit();
    }
    CompletableFuture<@Nullable Void> wakeUp = new CompletableFuture<>();
    moreDemand = wakeUp;
    return Expr.fromStage(() -> wakeUp).then(takeDemand);
  }

  private synchronized Flow.@Nullable Subscriber<? super T> receiver() {
    return badRequest == null ? subscriber : null;
  }

  private Expr<?> deliver(T element) {
    Objects.requireNonNull(
        element, "toPublisher: a Flow.Publisher cannot carry null. Filter it out, or wrap it.");
    Flow.Subscriber<? super T> receiver = receiver();
    if (receiver != null) {
      signal(() -> receiver.onNext(element));
    }
    return takeDemand;
  }

  private void finish(@Nullable Throwable failure) {
    Flow.Subscriber<? super T> last;
    Throwable reported;
    synchronized (this) {
      last = subscriber;
      subscriber = null;
      reported = failure == null ? badRequest : failure;
    }
    if (last != null) {
      signal(reported == null ? last::onComplete : () -> last.onError(reported));
    } else if (failure != null) {
      Warnings.warn("A generator failed after its subscriber had cancelled.", failure);
    }
  }

  /** A subscriber that throws counts as cancelled, and is not told of its own failure (2.13). */
  private void signal(Runnable call) {
    try {
      call.run();
    } catch (Throwable failure) {
      cancel();
      Warnings.warn("The subscriber of a generator threw, so it was cancelled.", failure);
    }
  }

  @Override
  public synchronized String toString() {
    return subscriber == null ? "ended subscription" : "subscription with a demand of " + demand;
  }
}
