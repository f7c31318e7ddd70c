package dev.segno.test.cancellation;

import dev.segno.generator.Generator;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Flow;

/**
 * Runs the turns of a generator's publisher inside its subscriber's calls. On a direct executor a
 * turn may move to another thread, and the publisher could then end after the ledger was checked.
 */
final class InStep<T> implements Flow.Subscriber<T>, Flow.Subscription {
  private final Queue<Runnable> turns = new ArrayDeque<>();
  private final Flow.Subscriber<? super T> subscriber;
  private Flow.Subscription subscription;

  private InStep(Flow.Subscriber<? super T> subscriber) {
    this.subscriber = subscriber;
  }

  static <T> void subscribe(Generator<T> source, Flow.Subscriber<? super T> subscriber) {
    InStep<T> between = new InStep<>(subscriber);
    source.toPublisher(between.turns::add).subscribe(between);
    between.runTurns();
  }

  private void runTurns() {
    while (!turns.isEmpty()) {
      turns.remove().run();
    }
  }

  @Override
  public void onSubscribe(Flow.Subscription offered) {
    subscription = offered;
    subscriber.onSubscribe(this);
  }

  @Override
  public void request(long count) {
    subscription.request(count);
    runTurns();
  }

  @Override
  public void cancel() {
    subscription.cancel();
    runTurns();
  }

  @Override
  public void onNext(T item) {
    subscriber.onNext(item);
  }

  @Override
  public void onError(Throwable failure) {
    subscriber.onError(failure);
  }

  @Override
  public void onComplete() {
    subscriber.onComplete();
  }
}
