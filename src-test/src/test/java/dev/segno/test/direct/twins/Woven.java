package dev.segno.test.direct.twins;

import dev.segno.Continuation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.UncheckedException;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Engine;
import dev.segno.generator.Generator;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Runs the woven twin, and has its awaits suspend in a chosen way. */
public final class Woven {
  enum Way {
    AT_ONCE,
    HANDLER,
    LATER,
    FIBER,
    JUMP,
    ENGINE
  }

  enum Out {
    ABORT,
    DISCARD,
    CANCEL,
    /** The await completes, and the cancellation lands at whichever step comes next. */
    CANCEL_AT_NEXT_STEP
  }

  private static final int MOST_AWAITS = 100_000;
  private static final Effect<Void, Void> PAUSE = Effect.named("pause");
  private static final Effect<Void, Void> ABORT = Effect.named("abort");
  private static final Effect<Void, Void> DROP = Effect.named("drop");
  private static final Effect<Void, Boolean> FORK = Effect.named("fork");

  static Way way;
  static Out out;

  private Woven() {}

  public static <T> Expr<T> a(int id, T value) {
    return Expr.defer(() -> step(id, value));
  }

  /** A generator that awaits before each element. Two in three have a cleanup. */
  public static Generator<Integer> numbers(int id, int n) {
    return Generator.of(
        sink -> {
          Expr<?> body = Expr.range(0, n & 3, i -> a(id, i).flatMap(sink::yield));
          return id % 3 == 0 ? body : body.ensuring(Expr.exec(new R.Res(id)::close));
        });
  }

  private static <T> Expr<T> step(int id, T value) {
    R.log("a" + id + " " + R.show(value));
    if (R.awaits > MOST_AWAITS) {
      throw new LinkageError("runs away");
    }
    Expr<T> rest = Expr.of(value);
    if (++R.awaits == R.failAt) {
      if (way == Way.AT_ONCE) {
        throw R.failure(id);
      }
      rest = Expr.raise(R.thrown(id));
    } else if (R.awaits == R.exitAt) {
      return exit().then(rest);
    } else if (R.forksHere()) {
      R.forks++;
      return FORK.perform().map(second -> second ? R.vary(value) : value);
    }
    return switch (way) {
      case AT_ONCE, ENGINE -> rest;
      case HANDLER, LATER -> PAUSE.perform().then(rest);
      case FIBER -> Fiber.pause().then(rest);
      case JUMP -> Control.<Integer>callCC(k -> k.<Integer>jump(0).map(n -> n)).then(rest);
    };
  }

  private static Expr<?> exit() {
    return switch (out) {
      case ABORT -> ABORT.perform();
      case DISCARD -> DROP.perform();
      case CANCEL -> Fiber.current().flatMap(Fiber::cancel).then(Fiber.pause());
      case CANCEL_AT_NEXT_STEP -> Fiber.uncancellable(Fiber.current().flatMap(Fiber::cancel));
    };
  }

  static List<String> run(R.Entry entry, int p) throws IllegalAccessException {
    R.reset();
    List<String> all = new ArrayList<>();
    Expr<Object> program = Expr.defer(() -> (Expr<?>) entry.call(p, 5)).map(value -> "= " + value);
    if (R.forkEvery > 0) {
      program =
          program
              .catching(Throwable.class, Expr::of)
              .map(
                  end -> {
                    R.log(end);
                    return all.addAll(R.log);
                  });
    }
    try {
      R.log(
          finish(
              Handler.<Object>identity()
                  .control(PAUSE, (none, k) -> way == Way.LATER ? Expr.of(k) : k.resume(null))
                  .abort(ABORT, none -> Expr.of("exit"))
                  .control(DROP, (none, k) -> k.discard().thenReturn("exit"))
                  .control(
                      FORK,
                      (none, k) -> k.resume(false).then(Expr.exec(R.save())).then(k.resume(true)))
                  .handle(program)));
    } catch (CancellationException cancelled) {
      R.log("exit");
    } catch (Throwable thrown) {
      R.log(thrown instanceof UncheckedException ? thrown.getCause() : thrown);
    }
    return R.forkEvery > 0 ? all : R.log;
  }

  private static Object finish(Expr<?> program) throws Exception {
    if (way == Way.ENGINE) {
      Engine.Outcome<?> step = Engine.of(program).run(1);
      for (int n = 0; step instanceof Engine.Paused<?> paused; n++) {
        step = paused.rest().run(1 + n % 3);
      }
      return ((Engine.Finished<?>) step).value();
    }
    Object end = program.runChecked();
    while (end instanceof Continuation<?, ?> rest) {
      end = rest.resume(null).runChecked();
    }
    return end;
  }
}
