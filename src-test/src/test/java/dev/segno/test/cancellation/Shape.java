package dev.segno.test.cancellation;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Parameter;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.generator.Generator;
import dev.segno.term.Term;
import dev.segno.test.cancellation.Ledger.Held;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;

/** The parts that generated programs are made of. Each builds its inner parts at once. */
enum Shape {
  STEP(Place::step),
  SELECT(FiberShapes::select),
  SEMAPHORE(FiberShapes::semaphore),
  TRAVERSE(FiberShapes::traverse),
  BOTH(FiberShapes::both),
  FIRST_SUCCESS(FiberShapes::firstSuccess),
  SCOPE(FiberShapes::scope),
  FAILING_SCOPE(FiberShapes::failingScope),
  BLOCKING(FiberShapes::blocking),
  RETRY(FiberShapes::retry),
  ANSWERS(FiberShapes::answers),
  THREAD_STATE(FiberShapes::threadState),
  CONTEXT(FiberShapes::context),
  TERM(at -> Term.let("first", Term.embed(at.any()), first -> Term.embed(at.any())).compile()),
  TERM_HANDOVER(at -> guarded(at, throughTerm(source(at)))),
  SEQUENCE(at -> at.any().then(at.any()).then(at.step())),
  PAUSE(at -> Fiber.pause().then(at.any())),
  LOOPS(Shape::loops),
  RECURSION(at -> countDown(at, 5, 0)),
  BRACKET(Shape::bracket),
  ENSURING(at -> at.any().ensuring(at.cleanup())),
  UNCANCELLABLE(at -> Fiber.uncancellable(at.ledger().block(at, at.cleanup()))),
  WIND(Shape::wind),
  FAILURE(Shape::failure),
  HANDOVER(at -> guarded(at, source(at))),
  UNCANCELLABLE_HANDOVER(Shape::uncancellableHandover),
  WOVEN_RESOURCE(at -> Woven.withResource(source(at), at.any())),
  WOVEN_FINALLY(at -> Woven.withFinally(at.any(), at.cleanup())),
  WOVEN_LOOP(at -> Woven.loop(() -> at.ledger().started("a loop turn", at), at.any())),
  WOVEN_LAST_TURN(at -> Woven.withResourceFromALoop(source(at), at.any())),
  WOVEN_CLOSE(at -> Woven.closing(runOnClose(at), at.any())),
  MUTEX(Shape::mutex),
  LOCK(Shape::lock),
  CHANNEL(Shape::channel),
  EACH(at -> generator(at).each(consumer(at))),
  EACH_IN_A_CLEANUP(at -> yieldingInACleanup(at).each(consumer(at))),
  WOVEN_EACH(at -> Woven.each(generator(at), consumer(at))),
  WOVEN_EACH_IN_A_CLEANUP(at -> Woven.each(yieldingInACleanup(at), consumer(at))),
  OPERATORS(OperatorShapes::chain),
  MERGE(OperatorShapes::merge),
  MAP_CONCURRENT(OperatorShapes::mapConcurrent),
  FROM_PUBLISHER(OperatorShapes::fromPublisher),
  TO_PUBLISHER(OperatorShapes::toPublisher),
  CURSOR(at -> nested(at, inner -> cursor(inner))),
  NESTED_RUN(at -> nested(at, Place::any)),
  TIMEOUT(Shape::timeout),
  HANDLER(Shape::handler),
  ALL(at -> Fiber.all(List.of(at.inNewFiber().any(), at.inNewFiber().any()))),
  RACE(at -> Fiber.race(List.of(at.inNewFiber().any(), at.inNewFiber().any())));

  private static final Parameter<Integer> PARAMETER = Parameter.of("generated", 0);
  private static final Effect<Place, Void> EFFECT = Effect.named("generated");
  private static final long ROOMY = 1000;

  private final Function<Place, Expr<?>> builder;

  Shape(Function<Place, Expr<?>> builder) {
    this.builder = builder;
  }

  Expr<?> at(Place place) {
    return builder.apply(place);
  }

  /**
   * Forks the other side of a wait, which neither the cancellation nor the overflow is aimed at.
   */
  static Expr<?> partner(Expr<?> work) {
    return Fiber.fork(Control.maxDepth().with(ROOMY, work));
  }

  /** A function that counts as a step when it is called, and gives {@code next}. */
  static <A> Fn<A, Expr<?>> starting(String step, Place at, Expr<?> next) {
    return unused -> {
      at.ledger().started(step, at);
      return next;
    };
  }

  private static Expr<?> loops(Place at) {
    Fn<Integer, Expr<?>> turn = starting("a loop turn", at, at.any());
    return switch (at.random().nextInt(3)) {
      case 0 -> Expr.range(0, 2, turn);
      case 1 -> Expr.forEach(List.of(1, 2), turn);
      default -> Expr.iterate(0, n -> n < 2, n -> turn.apply(n).thenReturn(n + 1));
    };
  }

  /** Has no step, so only its recursion can stop it. */
  private static Expr<Void> countDown(Place at, int left, int late) {
    return Expr.defer(
        () -> {
          // The JVM reports an interrupt to nobody, so between steps the machine looks only now and
          // then.
          if (late > 2 && at.ledger().route != Route.INTERRUPT) {
            at.ledger().fault("a recursion went on after the cancellation");
          }
          int nowLate = at.ledger().isLate(at) ? late + 1 : 0;
          at.ledger().point();
          return left == 0 ? Expr.unit() : countDown(at, left - 1, nowLate);
        });
  }

  private static Expr<?> bracket(Place at) {
    Expr<Held> acquire = at.inShield().any().then(at.ledger().open(at.inShield()));
    Expr<Void> cleanup = at.cleanup();
    return Expr.bracket(
        at.ledger().block(at, acquire),
        starting("the body of a bracket", at, at.any()),
        held -> cleanup.then(Expr.exec(held::close)));
  }

  private static Expr<?> wind(Place at) {
    AtomicReference<Held> held = new AtomicReference<>();
    Expr<?> before = at.ledger().open(at.inShield()).map(held::getAndSet);
    return Control.dynamicWind(
        at.ledger().block(at, before),
        at.any(),
        at.cleanup().then(Expr.exec(() -> held.get().close())));
  }

  private static Expr<?> failure(Place at) {
    Expr<Object> recovery = at.any().thenReturn(null);
    return at.any()
        .then(Expr.raise(new IOException()))
        .ensuring(at.cleanup())
        .catching(IOException.class, failure -> recovery);
  }

  /** Gives a resource that nothing guards yet, through frames and binds that are not steps. */
  static Expr<Held> source(Place at) {
    Ledger ledger = at.ledger();
    Expr<Held> source =
        switch (at.random().nextInt(5)) {
          case 0 -> ledger.open(at);
          case 1 -> stage(at);
          case 2 -> Woven.passOn(ledger.open(at));
          case 3 -> Fiber.timeout(Duration.ofHours(1), ledger.open(at));
          default ->
              Fiber.race(
                  List.of(
                      ledger.open(at), Fiber.sleep(Duration.ofHours(1)).thenReturn((Held) null)));
        };
    for (int binds = at.random().nextInt(4) * 3; binds > 0; binds--) {
      source =
          source.flatMap(
              held -> {
                ledger.point();
                return PARAMETER.with(1, PARAMETER.read().thenReturn(held));
              });
    }
    return source;
  }

  /** A careful pool, which takes its resource back if the borrower has cancelled. */
  private static Expr<Held> stage(Place at) {
    return Expr.defer(
        () -> {
          AtomicReference<CompletableFuture<Held>> asked = new AtomicReference<>();
          Expr<?> serve =
              Expr.exec(
                  () -> {
                    Held held = at.ledger().new Held();
                    if (!asked.get().complete(held)) {
                      held.close();
                    }
                  });
          return partner(
                  Expr.iterate(null, none -> asked.get() == null, none -> Fiber.pause())
                      .then(serve))
              .then(Expr.fromStage(() -> asked.updateAndGet(none -> new CompletableFuture<>())));
        });
  }

  static Expr<?> guarded(Place at, Expr<Held> source) {
    Expr<?> body = at.any();
    return at.random().nextBoolean()
        ? source.flatMap(held -> body.ensuring(Expr.exec(held::close)))
        : source.flatMap(held -> Expr.using(() -> held, starting("the body of using", at, body)));
  }

  private static Expr<?> uncancellableHandover(Place at) {
    Ledger ledger = at.ledger();
    Fn<Held, Expr<?>> body = starting("the body of a bracket", at, at.any());
    return Fiber.uncancellable(ledger.block(at, ledger.open(at.inShield())))
        .flatMap(
            held ->
                Expr.bracket(
                    ledger.block(at.afterUncancellable(), Expr.of(held)),
                    body,
                    same -> Expr.exec(same::close)));
  }

  private static Expr<?> mutex(Place at) {
    Mutex mutex = at.ledger().mutex();
    return partner(mutex.withLock(Fiber.pause()))
        .then(Fiber.pause())
        .then(mutex.withLock(at.any()));
  }

  private static Expr<?> lock(Place at) {
    Mutex mutex = at.ledger().mutex();
    return partner(mutex.withLock(Fiber.pause()))
        .then(Fiber.pause())
        .then(mutex.lock())
        .then(at.any().ensuring(mutex.unlock()));
  }

  private static Expr<?> channel(Place at) {
    Ledger ledger = at.ledger();
    Channel<Integer> channel = ledger.channel(at.random().nextInt(2));
    Expr<?> send = Expr.exec(ledger::point).then(ledger.send(channel));
    Expr<?> receive = Expr.exec(ledger::point).then(ledger.receive(channel));
    return at.random().nextBoolean()
        ? partner(send).then(ledger.receive(channel)).then(at.any())
        : partner(receive).then(ledger.send(channel)).then(at.any());
  }

  /** Yields the place at which its consumer runs: once in its body, and once in a cleanup. */
  static Generator<Place> generator(Place at) {
    Expr<?> before = at.any();
    Expr<?> after = at.any();
    Mutex mutex = at.ledger().mutex();
    Place shielded = at.inShield();
    return Generator.of(
        out ->
            Expr.using(
                () -> at.ledger().new Held(),
                held ->
                    mutex
                        .withLock(before.then(out.yield(at)).then(after))
                        .then(Expr.unit().ensuring(at.ledger().cleanup(out.yield(shielded))))));
  }

  /** At its yield it has a shield, but no cleanup that is still pending. */
  private static Generator<Place> yieldingInACleanup(Place at) {
    Place shielded = at.inShield();
    return Generator.of(out -> Expr.unit().ensuring(at.ledger().cleanup(out.yield(shielded))));
  }

  private static Fn<Place, Expr<?>> consumer(Place at) {
    Expr<?> plain = at.any();
    Expr<?> inCleanup = at.cleanup();
    return place -> starting("a yield", place, place == at ? plain : inCleanup).apply(null);
  }

  private static Expr<?> cursor(Place at) {
    Expr<?> before = at.inNewFiber().any();
    Generator<Integer> numbers =
        Generator.of(
            out ->
                Expr.using(
                    () -> at.ledger().new Held(),
                    held -> before.then(out.yieldAll(List.of(1, 2)))));
    return Expr.exec(() -> numbers.forEach(number -> at.ledger().point()));
  }

  /**
   * A nested run has a depth of its own, which a cleanup around it cannot be expected to shield.
   */
  private static Expr<?> nested(Place at, Function<Place, Expr<?>> inside) {
    Expr<?> program = inside.apply(at.inNewFiber());
    return Expr.call((at.shielded() ? Control.maxDepth().with(ROOMY, program) : program)::run);
  }

  private static AutoCloseable runOnClose(Place at) {
    return Control.maxDepth().with(ROOMY, at.inNewFiber().cleanup())::run;
  }

  private static Expr<?> timeout(Place at) {
    Duration limit = at.random().nextBoolean() ? Duration.ZERO : Duration.ofHours(1);
    return Fiber.<Object>timeout(limit, at.any())
        .catching(TimeoutException.class, late -> Expr.unit());
  }

  private static Expr<?> handler(Place at) {
    Fn<Place, Expr<?>> clause = consumer(at);
    if (at.random().nextInt(3) == 0) {
      // With no cleanup around the effect, the rest is resumed on the JVM stack.
      return Handler.identity()
          .control(EFFECT, (place, rest) -> Woven.resuming(clause.apply(place), rest))
          .handle(Woven.around(EFFECT.perform(at), at.any()));
    }
    Handler<Object, Object> handler =
        at.random().nextBoolean()
            ? Handler.identity().answer(EFFECT, place -> clause.apply(place).then(Expr.unit()))
            : Handler.identity()
                .control(EFFECT, (place, rest) -> clause.apply(place).then(rest.resume(null)));
    Expr<?> body = at.any().then(EFFECT.perform(at)).ensuring(at.cleanup());
    return handler.handle(
        body.then(Expr.unit().ensuring(at.ledger().cleanup(EFFECT.perform(at.inShield())))));
  }

  @SuppressWarnings("unchecked")
  private static <T> Expr<T> throughTerm(Expr<T> source) {
    Term identity = Term.lambda("value", value -> value);
    return (Expr<T>) identity.apply(Term.embed(source)).compile();
  }
}
