package dev.segno.test.generator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Channel;
import dev.segno.generator.Generator;
import dev.segno.test.fiber.CapturedLog;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What the bridges to {@link Flow} promise beyond the TCK. A direct executor fixes the order. */
class PublisherTest {
  private final Events events = new Events();
  private final Generator<Integer> file =
      Generator.of(
          out -> events.resource("file", Expr.range(1, 3, n -> events.log(n).then(out.yield(n)))));

  private Flow.Subscription subscribe(Generator<?> source, Consumer<Object> onNext) {
    AtomicReference<Flow.Subscription> made = new AtomicReference<>();
    source
        .toPublisher(Runnable::run)
        .subscribe(
            new Flow.Subscriber<Object>() {
              @Override
              public void onSubscribe(Flow.Subscription subscription) {
                made.set(subscription);
              }

              @Override
              public void onNext(Object item) {
                events.add("next:" + item);
                onNext.accept(item);
              }

              @Override
              public void onError(Throwable failure) {
                events.add(failure.getClass().getSimpleName());
              }

              @Override
              public void onComplete() {
                events.add("complete");
              }
            });
    return made.get();
  }

  private Flow.Subscription subscribe(Generator<?> source) {
    return subscribe(source, item -> {});
  }

  @Test
  void theGeneratorRunsOnlyOnDemandAndIsClosedBeforeTheLastSignal() {
    Flow.Subscription subscription = subscribe(file);
    assertThat(events).hasToString("");
    subscription.request(1);
    assertThat(events).hasToString("+file 1 next:1");
    subscription.request(2);
    assertThat(events).hasToString("+file 1 next:1 2 next:2 -file complete");
  }

  @Test
  void cancellingClosesAGeneratorThatIsPausedOrWaiting() {
    Generator<Integer> waiting =
        Generator.of(out -> events.resource("wait", Channel.bounded(0).receive()));
    for (Generator<Integer> source : List.of(file, waiting)) {
      Flow.Subscription subscription = subscribe(source);
      subscription.request(1);
      subscription.cancel();
    }
    assertThat(events).hasToString("+file 1 next:1 -file +wait -wait");
  }

  @Test
  void aBadRequestClosesTheGeneratorAndThenSignals() {
    Flow.Subscription subscription = subscribe(file);
    subscription.request(1);
    subscription.request(0);
    assertThat(events).hasToString("+file 1 next:1 -file IllegalArgumentException");
  }

  @Test
  void aFailureArrivesAsItWasRaisedAndSoDoesANullElement() {
    subscribe(Generator.of(out -> Expr.raise(new IOException()))).request(1);
    subscribe(Generator.from(Arrays.asList(1, null))).request(5);
    assertThat(events).hasToString("IOException next:1 NullPointerException");
  }

  @Test
  void aSubscriberThatThrowsIsCancelledAndLogged() {
    Consumer<Object> throwing =
        item -> {
          throw new IllegalStateException("in onNext");
        };
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      subscribe(file, throwing).request(5);
      assertThat(log.failures()).contains("in onNext");
    }
    assertThat(events).hasToString("+file 1 next:1 -file");
  }

  @Test
  void theGeneratorSeesTheBindingsOfSubscribe() {
    Parameter<String> user = Parameter.of("user", "nobody");
    Generator<String> who = Generator.of(out -> out.yield(user.get()));
    user.getWith("ada", () -> subscribe(who)).request(1);
    assertThat(events).hasToString("next:ada");
  }

  /** A publisher that answers each request in the way that {@code answer} says. */
  private Flow.Publisher<Integer> answering(Consumer<Flow.Subscriber<? super Integer>> answer) {
    return subscriber ->
        subscriber.onSubscribe(
            new Flow.Subscription() {
              @Override
              public void request(long count) {
                events.add("request:" + count);
                answer.accept(subscriber);
              }

              @Override
              public void cancel() {
                events.add("cancel");
              }
            });
  }

  @Test
  void fromPublisherRequestsOneAtATimeAndCancelsAtAnEarlyEnd() {
    Generator.fromPublisher(answering(to -> to.onNext(7))).limit(2).each(events::log).run();
    assertThat(events).hasToString("request:1 7 request:1 7 cancel");
  }

  @Test
  void aPublishersFailureComesAfterItsLastElementAndNeedsNoCancel() {
    IOException failure = new IOException();
    Flow.Publisher<Integer> failing =
        answering(
            to -> {
              to.onNext(7);
              to.onError(failure);
            });
    assertThatThrownBy(Generator.fromPublisher(failing).each(events::log)::runChecked)
        .isSameAs(failure);
    assertThat(events).hasToString("request:1 7");
  }

  @Test
  void anElementThatWasNotRequestedIsAFailure() {
    Flow.Publisher<Integer> pushy = answering(to -> List.of(1, 2).forEach(to::onNext));
    assertThatThrownBy(Generator.fromPublisher(pushy)::toList)
        .hasMessageContaining("not requested");
    assertThat(events).hasToString("request:1 cancel");
  }

  @Test
  void aSubscriptionThatComesAfterTheReaderWasCancelledIsCancelled() {
    AtomicReference<Flow.Subscriber<? super Integer>> waiting = new AtomicReference<>();
    Generator.<Integer>fromPublisher(waiting::set).collect().runAsync(Runnable::run).cancel(true);
    answering(to -> {}).subscribe(waiting.get());
    assertThat(events).hasToString("cancel");
  }

  @Test
  void everyElementOfAPublisherOnOtherThreadsArrivesInOrder() throws Exception {
    CompletableFuture<List<Integer>> read;
    try (SubmissionPublisher<Integer> publisher =
        new SubmissionPublisher<>(ForkJoinPool.commonPool(), 4)) {
      read = Generator.fromPublisher(publisher).collect().runAsync(Runnable::run);
      IntStream.range(0, 300).forEach(publisher::submit);
    }
    assertThat(read.get(1, TimeUnit.MINUTES)).isEqualTo(IntStream.range(0, 300).boxed().toList());
  }
}
