package dev.segno.test.cancellation;

import static dev.segno.test.cancellation.Shape.guarded;
import static dev.segno.test.cancellation.Shape.partner;
import static dev.segno.test.cancellation.Shape.starting;

import dev.segno.ContinuationOverflow;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.effect.Answers;
import dev.segno.effect.Effect;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.FiberLocal;
import dev.segno.fiber.Retry;
import dev.segno.fiber.Semaphore;
import dev.segno.fiber.ThreadState;
import dev.segno.micrometer.MicrometerContext;
import dev.segno.slf4j.Mdc;
import dev.segno.test.cancellation.Ledger.Held;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.slf4j.MDC;

/** The shapes of the helpers in {@code dev.segno.fiber}, and of {@code Answers}. */
final class FiberShapes {
  private static final Effect<Void, Void> EFFECT = Effect.named("answered");

  private FiberShapes() {}

  static Expr<?> select(Place at) {
    Ledger ledger = at.ledger();
    Channel<Integer> in = ledger.channel(at.random().nextInt(2));
    Channel<Integer> out = ledger.channel(0);
    Expr<?> other = at.random().nextBoolean() ? ledger.send(in) : ledger.receive(out);
    Expr<Integer> either =
        Channel.select(
            List.of(
                in.onReceive(message -> Expr.of(ledger.received(message.orElseThrow()))),
                out.onSend(1, Expr.unit().map(sent -> ledger.received(-1)))));
    return partner(Expr.exec(ledger::point).then(other)).then(either).then(at.any());
  }

  static Expr<?> semaphore(Place at) {
    Semaphore one = Semaphore.of(1);
    String free = one.toString();
    at.ledger().promise("a permit is free", () -> one.toString().equals(free));
    return partner(one.withPermit(Fiber.pause().then(Expr.exec(at.ledger()::point))))
        .then(Fiber.pause())
        .then(one.withPermit(at.any()));
  }

  static Expr<?> traverse(Place at) {
    List<Expr<?>> items = List.of(at.inNewFiber().any(), at.inNewFiber().any(), at.step());
    return Fiber.traverse(2, items, item -> starting("an item", at, item).apply(null));
  }

  static Expr<?> both(Place at) {
    return Fiber.both(at.inNewFiber().any(), at.inNewFiber().any(), (first, second) -> null);
  }

  /** The winner's value is a resource, which must reach its guard. */
  static Expr<?> firstSuccess(Place at) {
    Expr<Held> failing =
        at.inNewFiber().any().then(Expr.defer(() -> Expr.raise(new IOException())));
    Expr<Held> first =
        Fiber.firstSuccess(List.of(failing, Fiber.pause().then(at.ledger().open(at))));
    // Both fail only if the second overflows.
    return guarded(
        at,
        first.catching(
            IOException.class,
            both ->
                Expr.raise(
                    Stream.of(both.getSuppressed())
                        .filter(ContinuationOverflow.class::isInstance)
                        .findAny()
                        .orElse(both))));
  }

  /**
   * A shield in the body protects the children too, so the child that runs beside the body is only
   * checked for what it leaves behind.
   */
  static Expr<?> scope(Place at) {
    Expr<?> joined = at.inNewFiber().any();
    Expr<?> leftRunning = at.inNewFiber().inShield().any();
    Expr<?> body = at.any();
    return Fiber.<Object>scope(
        scope -> scope.fork(joined).flatMap(Fiber::join).then(scope.fork(leftRunning)).then(body));
  }

  static Expr<?> failingScope(Place at) {
    Expr<?> child = Expr.defer(() -> Expr.raise(new IOException()));
    Expr<Object> body = at.any().thenReturn(null);
    return Fiber.<Object>scope(scope -> scope.fork(child).then(Fiber.pause()).then(body))
        .catching(IOException.class, failure -> Expr.unit());
  }

  /** A fiber stands in for the executor's thread, so that every run takes the same course. */
  static Expr<?> blocking(Place at) {
    Expr<Held> call =
        Expr.defer(
            () -> {
              AtomicReference<Runnable> queued = new AtomicReference<>();
              Expr<?> serve =
                  Expr.iterate(null, none -> queued.get() == null, none -> Fiber.pause())
                      .then(Expr.exec(at.ledger()::point))
                      .then(Expr.exec(() -> queued.get().run()));
              return partner(serve).then(Fiber.blocking(queued::set, () -> at.ledger().new Held()));
            });
    return guarded(at, call);
  }

  static Expr<?> retry(Place at) {
    Expr<?> work = at.any();
    Expr<Held> retried =
        Expr.defer(
            () -> {
              int[] attempts = {0};
              Expr<Held> flaky =
                  Expr.defer(
                      () ->
                          ++attempts[0] < 2 ? Expr.raise(new IOException()) : at.ledger().open(at));
              return Retry.attempts(2).on(IOException.class).apply(work.then(flaky));
            });
    return guarded(at, retried);
  }

  static Expr<?> answers(Place at) {
    Expr<Void> answer = at.inNewFiber().any().then(Expr.unit());
    Fn<Void, Expr<?>> clause = starting("an effect", at, answer);
    return Answers.none()
        .answer(EFFECT, nothing -> clause.apply(nothing).then(Expr.<Void>unit()))
        .handle(Fiber.all(List.of(EFFECT.perform())).then(at.any()));
  }

  static Expr<?> threadState(Place at) {
    ThreadLocal<String> local = new ThreadLocal<>();
    at.ledger().promise("the thread has its own state", () -> local.get() == null);
    Expr<Void> check =
        Expr.exec(
            () -> {
              if (local.get() == null) {
                at.ledger().fault("a cleanup did not see its fiber's thread state");
              }
            });
    return ThreadState.of(local)
        .with("start", Expr.exec(() -> local.set("set")).then(at.any()).ensuring(check));
  }

  static Expr<?> context(Place at) {
    FiberLocal<String> local = FiberLocal.inheritable("local", "unset");
    at.ledger().promise("the thread has its own MDC", () -> MDC.get("shape") == null);
    Expr<Void> check =
        Expr.exec(
            () -> {
              if (MDC.get("shape") == null) {
                at.ledger().fault("a cleanup did not see its fiber's MDC");
              }
            });
    Expr<?> body = local.write("set").then(at.any()).ensuring(check);
    return Mdc.with("shape", "bound", Expr.defer(() -> MicrometerContext.carry(Mdc.carry(body))));
  }
}
