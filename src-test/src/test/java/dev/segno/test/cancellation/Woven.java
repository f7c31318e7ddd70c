package dev.segno.test.cancellation;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.generator.Generator;
import dev.segno.test.cancellation.Ledger.Held;
import java.util.List;

/** The parts of generated programs that are written in direct style. */
final class Woven {
  private Woven() {}

  static <T> Expr<T> passOn(Expr<T> source) {
    T held = source.await();
    return Expr.of(Expr.of(held).await());
  }

  static Expr<Object> resuming(Expr<?> first, Continuation<Void, Object> rest) {
    first.await();
    return Expr.of(rest.resume(null).await());
  }

  static Expr<Void> around(Expr<?> edge, Expr<?> middle) {
    edge.await();
    middle.await();
    edge.await();
    return Expr.unit();
  }

  static Expr<Void> withResource(Expr<Held> source, Expr<?> body) {
    try (Held unused = source.await()) {
      body.await();
    }
    return Expr.unit();
  }

  static Expr<Void> withFinally(Expr<?> body, Expr<?> cleanup) {
    try {
      body.await();
    } finally {
      cleanup.await();
    }
    return Expr.unit();
  }

  static Expr<Void> loop(Runnable turn, Expr<?> body) {
    for (int unused : List.of(1, 2)) {
      turn.run();
      body.await();
    }
    return Expr.unit();
  }

  static <T> Expr<Void> each(Generator<T> elements, Fn<T, Expr<?>> consumer) {
    for (T element : elements) {
      Expr.defer(() -> consumer.apply(element)).await();
    }
    return Expr.unit();
  }

  static Expr<Void> withResourceFromALoop(Expr<Held> source, Expr<?> body) {
    Held held = null;
    while (held == null) {
      held = source.await();
    }
    try (Held unused = held) {
      body.await();
    }
    return Expr.unit();
  }

  static Expr<Void> closing(AutoCloseable resource, Expr<?> body) {
    return Expr.defer(
        () -> {
          try (resource) {
            body.await();
          }
          return Expr.unit();
        });
  }
}
