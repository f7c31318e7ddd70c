package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.Parameter;
import dev.segno.generator.Engine;
import dev.segno.test.support.Events;
import dev.segno.test.support.Threads;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class LazyTest {
  private final Events events = new Events();

  @Test
  void runsOnceWhenFirstForced() {
    Lazy<String> lazy = Lazy.of(events.log("ran").thenReturn("value"));
    assertThat(events).hasToString("");
    assertThat(lazy.force().zip(lazy.force(), String::concat).run()).isEqualTo("valuevalue");
    assertThat(lazy.force().run()).isEqualTo("value");
    assertThat(events).hasToString("ran");
  }

  @Test
  void keepsANullValue() {
    Lazy<Void> lazy = Lazy.of(events.log("ran"));
    assertThat(lazy.force().then(lazy.force()).run()).isNull();
    assertThat(events).hasToString("ran");
  }

  @Test
  void keepsItsFailureAndRaisesTheOriginal() {
    IOException failure = new IOException();
    Lazy<Object> lazy = Lazy.of(events.log("ran").then(Expr.raise(failure)));
    assertThat(lazy.force().catching(IOException.class, Expr::of).run()).isSameAs(failure);
    assertThatThrownBy(lazy.force()::runChecked).isSameAs(failure);
    assertThat(events).hasToString("ran");
  }

  @Test
  void seesTheBindingsOfWhereItWasMade() {
    Parameter<String> place = Parameter.of("place", "nowhere");
    Lazy<String> bound = place.getWith("maker", () -> Lazy.of(place.read()));
    Lazy<String> unbound = Lazy.of(place.read());
    assertThat(place.with("forcer", bound.force()).run()).isEqualTo("maker");
    assertThat(place.with("forcer", unbound.force()).run()).isEqualTo("nowhere");
  }

  @Test
  void aTailForceSettlesBothPromises() {
    Lazy<String> inner = Lazy.of(events.log("inner").thenReturn("value"));
    Lazy<String> outer = Lazy.of(events.log("outer").then(inner.force()));
    assertThat(outer.force().zip(inner.force(), String::concat).run()).isEqualTo("valuevalue");
    assertThat(events).hasToString("outer inner");
  }

  @Test
  void theFirstOutcomeOfAReentrantForceWins() {
    AtomicInteger entries = new AtomicInteger();
    AtomicReference<Lazy<String>> self = new AtomicReference<>();
    self.set(
        Lazy.of(
            Expr.defer(
                () ->
                    entries.incrementAndGet() == 1
                        ? self.get().force().thenReturn("outer")
                        : Expr.of("inner"))));
    assertThat(self.get().force().run()).isEqualTo("inner");
  }

  @Test
  void aCancelledForceLeavesItUnsettled() {
    Lazy<String> lazy = Lazy.of(Expr.range(0, 1000, i -> Expr.unit()).thenReturn("value"));
    ((Engine.Paused<String>) Engine.of(lazy.force()).run(100)).rest().discard();
    assertThat(lazy.force().run()).isEqualTo("value");
  }

  @Test
  void racingThreadsAllGetOneValue() throws Exception {
    CyclicBarrier allInside = new CyclicBarrier(4);
    Lazy<Object> lazy = Lazy.of(Expr.call(allInside::await).map(turn -> new Object()));
    assertThat(Set.copyOf(Threads.together(4, number -> lazy.force().run()))).hasSize(1);
  }
}
