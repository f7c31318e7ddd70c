package dev.segno.test.programs;

import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.effect.UnhandledEffect;
import java.util.List;
import java.util.stream.Stream;

public class Effects {
  static final Effect<Void, Boolean> FLIP = Effect.named("flip");
  static final Effect<String, Integer> PRICE = Effect.named("price");
  static final Effect<String, Void> GIVE_UP = Effect.named("give up");
  static final State<Integer> TOTAL = State.named("total");

  static <T> Handler<T, List<T>> everyOutcome() {
    return Handler.<T, List<T>>returning(List::of)
        .control(
            FLIP,
            (ignored, k) ->
                k.resume(true)
                    .zip(
                        k.resume(false),
                        (yes, no) -> Stream.concat(yes.stream(), no.stream()).toList()));
  }

  static Expr<Integer> maybeBuy(String item) {
    return FLIP.perform()
        .flatMap(
            buy ->
                buy
                    ? PRICE.perform(item).flatMap(price -> TOTAL.update(total -> total + price))
                    : TOTAL.read());
  }

  public static void main(String[] args) {
    Expr<Integer> basket =
        Handler.<Integer>identity()
            .answer(PRICE, item -> Expr.of(item.length()))
            .handle(Expr.forEach(List.of("tea", "scones"), Effects::maybeBuy).then(TOTAL.read()));

    System.out.println(Effects.<Integer>everyOutcome().handle(TOTAL.with(0, basket)).run());
    System.out.println(TOTAL.with(0, Effects.<Integer>everyOutcome().handle(basket)).run());

    Expr<String> attempt =
        GIVE_UP
            .perform("sold out")
            .thenReturn("bought")
            .ensuring(Expr.exec(() -> System.out.println("left the shop")));
    System.out.println(Handler.<String>identity().abort(GIVE_UP, Expr::of).handle(attempt).run());

    try {
      PRICE.perform("jam").run();
    } catch (UnhandledEffect e) {
      System.out.println(e.getMessage().contains("price"));
    }
  }
}
