package dev.segno.generator;

import dev.segno.ControlException;
import dev.segno.Expr;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@link Generator#fromPublisher}. It requests one element each time that the generator
 * is advanced, so it needs no buffer.
 *
 * <p>The publisher's signals come on any thread, and complete a future with what the generator does
 * next. This object guards the fields, and no foreign code is called under its lock. The numbered
 * rules are those of the Reactive Streams specification.
 */
final class PullingSubscriber<T extends @Nullable Object> implements Flow.Subscriber<T> {
  private final Generator.Sink<T> out;
  private final Expr<?> pull = Expr.fromStage(this::requestOne).flatMap(next -> next);

  private Flow.@Nullable Subscription subscription;
  private boolean hasSubscribed;
  private boolean isClosed;

  /** The signal that the generator waits for. */
  private @Nullable CompletableFuture<Expr<?>> awaited;

  /** How the generator ends, once the publisher has said so. */
  private @Nullable Expr<?> ending;

  private PullingSubscriber(Generator.Sink<T> out) {
    this.out = out;
  }

  static <T extends @Nullable Object> Expr<?> read(
      Flow.Publisher<? extends T> publisher, Generator.Sink<T> out) {
    return Expr.bracket(
        Expr.call(() -> new PullingSubscriber<>(out)),
        subscriber -> Expr.exec(() -> publisher.subscribe(subscriber)).then(subscriber.pull),
        subscriber -> Expr.exec(subscriber::close));
  }

  /** Only the generator makes requests, so they never overlap with its cancel (rule 2.7). */
  private CompletableFuture<Expr<?>> requestOne() {
    CompletableFuture<Expr<?>> signal = new CompletableFuture<>();
    Flow.Subscription asked;
    synchronized (this) {
      if (ending != null) {
        return CompletableFuture.completedFuture(ending);
      }
      awaited = signal;
      asked = subscription;
    }
    if (asked != null) {
      asked.request(1);
    }
    return signal;
  }

  @Override
  public void onSubscribe(Flow.Subscription offered) {
    Objects.requireNonNull(offered, "subscription");
    boolean isWanted;
    CompletableFuture<Expr<?>> signal = null;
    synchronized (this) {
      isWanted = !hasSubscribed && !isClosed;
      hasSubscribed = true;
      if (isWanted) {
        subscription = offered;
        signal = takeAwaited();
      }
    }
    if (!isWanted) {
      offered.cancel(); // Rule 2.5.
    } else if (signal != null) {
      signal.complete(pull);
    }
  }

  @Override
  public void onNext(T item) {
    Objects.requireNonNull(item, "item");
    CompletableFuture<Expr<?>> signal;
    synchronized (this) {
      signal = takeAwaited();
      if (signal == null && ending == null) {
        ending =
            Expr.raise(
                new ControlException(
                    "fromPublisher: the publisher sent an element that was not requested, against"
                        + " rule 1.1 of Reactive Streams. Put a buffer behind that publisher."));
      }
    }
    if (signal != null) {
      signal.complete(out.yield(item).then(pull));
    }
  }

  @Override
  public void onError(Throwable failure) {
    end(Expr.raise(Objects.requireNonNull(failure, "failure")));
  }

  @Override
  public void onComplete() {
    end(Expr.unit());
  }

  private void end(Expr<?> last) {
    CompletableFuture<Expr<?>> signal;
    synchronized (this) {
      subscription = null; // Rule 2.4: it counts as cancelled.
      ending = ending == null ? last : ending;
      signal = takeAwaited();
    }
    if (signal != null) {
      signal.complete(last);
    }
  }

  private @Nullable CompletableFuture<Expr<?>> takeAwaited() {
    CompletableFuture<Expr<?>> signal = awaited;
    awaited = null;
    return signal;
  }

  private void close() {
    Flow.Subscription open;
    synchronized (this) {
      isClosed = true;
      open = subscription;
      subscription = null;
    }
    if (open != null) {
      open.cancel();
    }
  }
}
