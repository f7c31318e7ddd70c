package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.MarkKey;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * A sampling profiler. Each call leaves only a mark, and a sample reads the marks of the current
 * continuation. Its clock counts calls, so every run gives the same profile.
 */
public final class Profiler {
  private static final MarkKey<String> FUNCTION = MarkKey.named("function");

  /** A prime, so that the samples do not fall into step with a loop. */
  private static final int CALLS_PER_SAMPLE = 97;

  private final Map<String, Integer> samples = new TreeMap<>();
  private int calls;

  private Profiler() {}

  private <T> Expr<T> profiled(String name, Expr<T> body) {
    return FUNCTION.with(name, tick().then(body));
  }

  private Expr<Void> tick() {
    if (++calls % CALLS_PER_SAMPLE == 0) {
      List<String> stack = new ArrayList<>(FUNCTION.all().await());
      Collections.reverse(stack);
      samples.merge(String.join(" > ", stack), 1, Integer::sum);
    }
    return Expr.unit();
  }

  private Expr<Void> repeat(String name, int times, Expr<Void> body) {
    return profiled(name, Expr.range(0, times, turn -> body));
  }

  private Expr<Void> report() {
    Expr<Void> compare = profiled("compare", Expr.unit());
    repeat("load", 2_000, profiled("parse", Expr.unit())).await();
    repeat("sort", 7_000, compare).await();
    repeat("deduplicate", 1_000, compare).await();
    return Expr.unit();
  }

  public static void main(String[] args) {
    Profiler profiler = new Profiler();
    profiler.profiled("report", profiler.report()).run();
    profiler.samples.forEach((stack, count) -> System.out.printf("%3d  %s%n", count, stack));
  }
}
