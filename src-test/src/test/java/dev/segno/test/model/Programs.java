package dev.segno.test.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Shrinkable;
import net.jqwik.api.ShrinkingDistance;

/**
 * Generates programs. Each draws on a random few families of templates, so that those meet often.
 * In a template, T is a tag, K a mark key, P a parameter, S a variable that stores a continuation,
 * C any variable that holds one, and N a number that is used nowhere else.
 */
final class Programs {
  private static final int MAX_NODES = 36;
  private static final int SCENE_RARITY = 30;

  private static final List<String> BASICS =
      lines(
          """
          (list N _)
          (list _ _)
          (begin (log! _) _)
          (let ((v _)) _)
          (begin (log! N) _)
          (go C _)
          (go C N)
          (call-with-composable-continuation (lambda (k) (set! S k) _) T)
          (prompt-at T _)
          """);

  private static final List<List<String>> FAMILIES =
      Stream.of(
              """
              (prompt0-at T _)
              (call-with-continuation-prompt (lambda () _) T (lambda (th) (list N (th))))
              (abort-current-continuation T (lambda () _))
              (control-at T k (set! S k) _)
              (shift-at T j (list (j N) _))
              (shift0-at T j (list _ (j N)))
              (go-in C (lambda () _))
              (begin (log! (continuation-prompt-available? T)) _)
              (begin (when k (log! (continuation-prompt-available? T k))) _)
              """,
              """
              (call/cc (lambda (k) (set! S k) _))
              (call-with-non-composable-continuation (lambda (k) (set! S k) _) T)
              (begin (call-with-non-composable-continuation (lambda (k) (set! S k)) T) _)
              (go-in C (lambda () _))
              (go C N)
              """,
              """
              (dynamic-wind (lambda () (log! N)) (lambda () _) (lambda () (log! N)))
              (dynamic-wind (lambda () (log! N) _) (lambda () _) (lambda () (log! N)))
              (dynamic-wind (lambda () (log! N)) (lambda () _) (lambda () (log! N) _))
              (dynamic-wind (lambda () (log! (rows #f d))) (lambda () _) \
              (lambda () (log! (list (p) (rows #f d)))))
              (dynamic-wind (lambda () (log! N) \
              (call-with-composable-continuation (lambda (k) (go k _)) T)) (lambda () _) void)
              """,
              """
              (with-continuation-mark K N _)
              (with-continuation-mark K N (list _))
              (with-continuation-mark K N (go C N))
              (with-continuation-marks (('x N) ('y N)) _)
              (prompt-at T (with-continuation-mark K N (let ((v _)) (log! (rows #f d)) _)))
              (let ((v _)) (log! (rows #f T)) v)
              (begin (log! (continuation-mark-set-first #f K '- T)) _)
              (let ((v _)) (log! (continuation-mark-set-first #f K)) v)
              (call-with-immediate-continuation-mark K (lambda (v) (log! v) _))
              (begin (log! (rows ms T)) (set! ms (current-continuation-marks T)) _)
              (begin (when k (log! (rows (continuation-marks k a) T))) _)
              """,
              """
              (parameterize ((P N)) _)
              (parameterize ((P N)) (list _))
              (parameterize ((P N)) (go C N))
              (begin (log! (list (p) (q))) _)
              (let ((v _)) (log! (list (p) (q))) v)
              (begin (P N) _)
              (begin (set! ps (current-parameterization)) _)
              (call-with-parameterization ps (lambda () _))
              """,
              """
              (with-exception-handler (lambda (v) (log! (list N v)) _) (lambda () _))
              (with-exception-handler (lambda (v) (raise-continuable (list N v))) (lambda () _))
              (guard (v (#t (log! (list N v (continuation-violation? v))) _)) _)
              (guard (v ((begin (log! N) _ #f) 0)) _)
              (raise-continuable _)
              (raise N)
              """,
              """
              (call-with-continuation-barrier (lambda () _))
              """,
              """
              (force (delay _))
              (begin (set! z (delay _)) _)
              (if (can? z) (force z) _)
              """)
          .map(Programs::lines)
          .toList();

  /** Openings that lead towards each {@link Situation}, which chance alone seldom reaches. */
  private static final List<String> SCENES =
      lines(
          """
          (begin (prompt-at a (with-continuation-mark K N (list (prompt-at b (hold-s a) \
          (log! (rows #f d)) _) _))) (with-continuation-mark K N (go s _)))
          (begin (prompt-at a (with-continuation-mark K N (begin (hold-s a) (hold-r a) \
          (log! (rows #f d)) _))) (prompt-at a (with-continuation-mark K N (list (go s _)))) \
          (prompt-at a (with-continuation-mark K N (go r _))))
          (prompt (with-continuation-mark K N (list (call/cc (lambda (k) (dynamic-wind void \
          (lambda () (go k _)) (lambda () (log! (rows #f d)) _)))) _)))
          (begin (prompt-at a (dynamic-wind (lambda () (log! N)) (lambda () (hold-s a) (go r _) \
          (mark-r a) _) (lambda () (log! N)))) (prompt-at a (list N (go s _))))
          (begin (prompt-at a (dynamic-wind (lambda () (log! N) (when r \
          (call-with-composable-continuation (lambda (k) (go k _)) a))) (lambda () (mark-r a) _) \
          (lambda () (log! N)))) (prompt-at a (go r _)))
          """);

  private final Random random;
  private final List<String> templates = new ArrayList<>(BASICS);
  private final List<String> tags;
  private int numbers;

  private Programs(Random random) {
    this.random = random;
    this.tags =
        pick(List.of(List.of("d"), List.of("a"), List.of("a", "d"), List.of("a", "b", "d")));
    FAMILIES.stream().filter(family -> random.nextBoolean()).forEach(templates::addAll);
  }

  static Arbitrary<Program> any() {
    return Arbitraries.fromGenerator(random -> new Shrinking(new Programs(random).program()));
  }

  /** Three steps, so that a later one can apply what an earlier one captured. */
  private Program program() {
    String step = pick(List.of("_", "(prompt-at a _)", "(prompt-at b (prompt-at a _))"));
    if (random.nextInt(3) > 0) { // Otherwise the first raise would end most programs.
      step = "(guard (v (#t (list N v))) " + step + ")";
    }
    String steps = "(begin (log! %s) (log! %s) %s)".formatted(step, step, step);
    return fill(steps, 3 + random.nextInt(MAX_NODES));
  }

  private Program expression(int nodes) {
    if (nodes <= 0) {
      return fill(pick(List.of("N", "v", "(go C N)")), 0);
    }
    return fill(pick(random.nextInt(SCENE_RARITY) == 0 ? SCENES : templates), nodes - 1);
  }

  private Program fill(String template, int nodes) {
    StringBuilder text = new StringBuilder();
    int holes = 0;
    for (int i = 0; i < template.length(); i++) {
      text.append(choose(template.charAt(i)));
      holes += template.charAt(i) == '_' ? 1 : 0;
    }
    List<Program> parts = new ArrayList<>();
    for (int left = nodes; holes > 0; holes--) {
      int share = holes == 1 ? left : random.nextInt(left + 1);
      parts.add(expression(share));
      left -= share;
    }
    return new Program(text.toString(), parts);
  }

  private Object choose(char letter) {
    return switch (letter) {
      case 'T' -> pick(tags);
      case 'K' -> pick(List.of("'x", "'y"));
      case 'P' -> pick(List.of("p", "q"));
      case 'S' -> pick(List.of("s", "r"));
      case 'C' -> pick(List.of("s", "r", "k"));
      case 'N' -> ++numbers;
      default -> letter;
    };
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static List<String> lines(String text) {
    return text.lines().toList();
  }

  private record Shrinking(Program value) implements Shrinkable<Program> {
    @Override
    public Stream<Shrinkable<Program>> shrink() {
      return value.smaller().map(Shrinking::new);
    }

    @Override
    public ShrinkingDistance distance() {
      return ShrinkingDistance.of(value.size());
    }
  }
}
