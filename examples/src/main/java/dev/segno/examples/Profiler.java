package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.generator.Engine;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A sampling profiler that watches a program from outside. Each call of the program only leaves a
 * mark. The profiler runs the program in an engine, and reads the marks at each pause. Its clock
 * counts steps, so every run gives the same profile; {@code Fiber.marks()} samples in real time.
 */
public final class Profiler {
  private static final MarkKey<String> FUNCTION = MarkKey.named("function");

  /** A prime, so that the samples do not fall into step with a loop. */
  private static final int STEPS_PER_SAMPLE = 997;

  private Profiler() {}

  private static Expr<Void> repeat(String name, int times, Expr<Void> body) {
    return FUNCTION.with(name, Expr.range(0, times, turn -> body));
  }

  private static Expr<Void> report() {
    Expr<Void> parse = repeat("parse", 10_000, Expr.unit());
    Expr<Void> compare = repeat("compare", 10_000, Expr.unit());
    repeat("load", 20, parse).await();
    repeat("sort", 70, compare).await();
    repeat("deduplicate", 10, compare).await();
    return Expr.unit();
  }

  /** Counts how often each stack of marks was seen. */
  private static Map<String, Integer> profile(Expr<Void> program) {
    Map<String, Integer> samples = new TreeMap<>();
    Engine.Outcome<Void> outcome = Engine.of(program).run(STEPS_PER_SAMPLE);
    while (outcome instanceof Engine.Paused<Void> paused) {
      List<String> stack = new ArrayList<>(paused.rest().marks().all(FUNCTION));
      Collections.reverse(stack);
      samples.merge(String.join(" > ", stack), 1, Integer::sum);
      outcome = paused.rest().run(STEPS_PER_SAMPLE);
    }
    return samples;
  }

  public static void main(String[] args) {
    Map<String, Integer> samples = profile(FUNCTION.with("report", report()));
    int total = samples.values().stream().mapToInt(count -> count).sum();
    samples.forEach(
        (stack, count) -> {
          long percent = Math.round(100.0 * count / total);
          if (percent > 0) {
            System.out.printf("%3d%%  %s%n", percent, stack);
          }
        });
  }
}
