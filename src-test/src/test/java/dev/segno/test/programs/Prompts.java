package dev.segno.test.programs;

import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Lazy;
import dev.segno.MarkKey;
import dev.segno.PromptTag;
import java.util.ArrayList;
import java.util.List;

public class Prompts {
  static final PromptTag<Integer> TAG = PromptTag.named("sum");
  static final MarkKey<Integer> STEP = MarkKey.named("step");

  static Expr<List<Integer>> tail(int n) {
    return n == 0 ? STEP.all() : STEP.with(n, Expr.defer(() -> tail(n - 1)));
  }

  static Expr<List<Integer>> nested(int n) {
    return n == 0 ? STEP.all() : STEP.with(n, Expr.defer(() -> nested(n - 1)).map(marks -> marks));
  }

  static Expr<Integer> parse(String text) {
    return Expr.call(() -> Integer.parseInt(text))
        .catching(NumberFormatException.class, e -> Exceptions.raiseContinuable(e, Integer.class));
  }

  public static void main(String[] args) {
    List<String> log = new ArrayList<>();
    Expr<Integer> twice = TAG.<Integer>shift(k -> k.resume(5).flatMap(k::resume)).map(n -> n * 2);
    Expr<Integer> wound =
        Control.dynamicWind(Expr.exec(() -> log.add("in")), twice, Expr.exec(() -> log.add("out")));
    System.out.println(TAG.prompt(wound).run() + " " + log);

    System.out.println(
        Control.<Integer>callCC(exit -> exit.<Integer>jump(7).map(n -> n * 100))
            .map(n -> n + 1)
            .run());
    System.out.println(tail(10_000_000).run() + " " + nested(3).run());

    Expr<List<Integer>> column = Expr.traverse(List.of("4", "n/a", "6"), Prompts::parse);
    System.out.println(
        Exceptions.withHandler(NumberFormatException.class, e -> Expr.of(-1), column).run());

    Lazy<Integer> once = Lazy.of(Expr.exec(() -> System.out.println("computing")).thenReturn(21));
    System.out.println(once.force().zip(once.force(), Integer::sum).run());
  }
}
