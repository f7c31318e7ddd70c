package dev.segno.test.cancellation;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.fiber.Mutex;
import dev.segno.generator.Generator;
import dev.segno.test.cancellation.Ledger.Held;
import dev.segno.test.generator.Operator;
import java.util.List;
import java.util.concurrent.Flow;

/** The parts of generated programs that use the operators of generators. */
final class OperatorShapes {
  private OperatorShapes() {}

  /** One or two operators behind a source, read to the end or closed early. */
  static Expr<?> chain(Place at) {
    Operator[] all = Operator.values();
    Operator first = all[at.random().nextInt(all.length)];
    Operator second =
        at.random().nextBoolean() ? Operator.FROM : all[at.random().nextInt(all.length)];
    at.text().append(first).append(' ').append(second).append(' ');
    boolean hasFibers = first.startsFibers() || second.startsFibers();
    return read(at, second.on(first.on(source(hasFibers ? inChild(at) : at))));
  }

  static Expr<?> merge(Place at) {
    return read(at, Generator.merge(List.of(source(inChild(at)), source(inChild(at)))));
  }

  static Expr<?> mapConcurrent(Place at) {
    List<Expr<?>> work = List.of(inChild(at).any(), inChild(at).any());
    return read(at, source(inChild(at)).mapConcurrent(2, n -> work.get(n - 1).thenReturn(n)));
  }

  /** The subscription is a resource, which is over once it is cancelled or has completed. */
  static Expr<?> fromPublisher(Place at) {
    Flow.Publisher<Integer> publisher =
        subscriber -> {
          Held held = at.ledger().new Held();
          subscriber.onSubscribe(
              new Flow.Subscription() {
                private int sent;

                @Override
                public void request(long count) {
                  at.ledger().started("a request", at);
                  if (++sent <= 2) {
                    subscriber.onNext(sent);
                  } else {
                    subscriber.onComplete();
                    held.close();
                  }
                }

                @Override
                public void cancel() {
                  held.close();
                }
              });
        };
    return read(at, Generator.fromPublisher(publisher));
  }

  /** The publisher is a program of its own, which hears of a cancellation only as a cancel(). */
  static Expr<?> toPublisher(Place at) {
    Generator<Integer> numbers =
        Generator.of(
            out -> Expr.using(() -> at.ledger().new Held(), held -> out.yieldAll(List.of(1, 2))));
    return read(
        at,
        Generator.fromPublisher(
            to -> Control.maxDepth().runWith(1_000L, () -> InStep.subscribe(numbers, to))));
  }

  /**
   * These fibers hear of a cancellation through the reader, and go on while that is busy with an
   * element. So they are checked for what they leave behind, and not for what they start.
   */
  private static Place inChild(Place at) {
    return at.inNewFiber().inShield();
  }

  private static Generator<Integer> source(Place at) {
    Expr<?> between = at.any();
    Mutex mutex = at.ledger().mutex();
    Fn<Generator.Sink<Integer>, Expr<?>> body =
        out -> out.yield(1).then(between).then(out.yield(2));
    return Generator.of(
        at.random().nextBoolean()
            ? body
            : out ->
                Expr.using(() -> at.ledger().new Held(), held -> mutex.withLock(body.apply(out))));
  }

  private static Expr<?> read(Place at, Generator<Integer> numbers) {
    Generator<Integer> wanted = at.random().nextBoolean() ? numbers : numbers.limit(1);
    return at.random().nextInt(4) == 0
        ? wanted.collect()
        : wanted.each(Shape.starting("a yield", at, at.any()));
  }
}
