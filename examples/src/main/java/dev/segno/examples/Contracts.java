package dev.segno.examples;

import dev.segno.ContinuationOverflow;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.MarkKey;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.function.UnaryOperator;

/** A check of a function's result would spoil its tail calls. A mark shows that one is pending. */
public final class Contracts {
  private static final MarkKey<Contract> PENDING = MarkKey.named("pending contract");

  private record Contract(String promise, LongPredicate holds) {
    Expr<Long> always(Expr<Long> body) {
      long result = body.await();
      if (!holds.test(result)) {
        throw new IllegalStateException("promised " + promise + ", but gave " + result);
      }
      return Expr.of(result);
    }

    /** If this very frame's result is about to be checked, a second check would add nothing. */
    Expr<Long> once(Expr<Long> body) {
      return PENDING.immediate(
          pending -> pending.equals(Optional.of(this)) ? body : always(PENDING.with(this, body)));
    }
  }

  private Contracts() {}

  private static Expr<Long> sum(long n, long total, UnaryOperator<Expr<Long>> checked) {
    return checked.apply(
        Expr.defer(() -> n == 0 ? Expr.of(total) : sum(n - 1, total + n, checked)));
  }

  private static void show(String story, Expr<Long> call) {
    Expr<String> outcome =
        Control.maxDepth()
            .with(10_000L, call.map(Object::toString))
            .catching(ContinuationOverflow.class, overflow -> Expr.of("out of frames"))
            .catching(IllegalStateException.class, broken -> Expr.of(broken.getMessage()));
    System.out.println(story + ": " + outcome.run());
  }

  public static void main(String[] args) {
    Contract positive = new Contract("a positive number", result -> result > 0);
    System.out.println("a million calls, with room for 10000 frames");
    show("a check for each call", sum(1_000_000, 0, positive::always));
    show("one pending check", sum(1_000_000, 0, positive::once));
    show("a sum that overflows", sum(1_000_000, Long.MAX_VALUE, positive::once));
  }
}
