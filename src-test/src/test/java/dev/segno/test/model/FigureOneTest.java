package dev.segno.test.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.test.conformance.Desugarer;
import dev.segno.test.conformance.Form;
import dev.segno.test.conformance.Way;
import dev.segno.test.conformance.Ways;
import org.junit.jupiter.api.Test;

/** Where Racket 8.7 departs from Figure 1 of the 2007 paper, Segno follows the figure. */
class FigureOneTest {
  private static final String PRELUDE =
      """
      (define a (make-continuation-prompt-tag))
      (define b (make-continuation-prompt-tag))
      (define saved #f)
      (define (pause) (control-at a k k))
      (define (rows) (continuation-mark-set->list* #f '(x y)))
      """;

  @Test
  void marksMergeOnceWhenTheContinuationSpansAPrompt() {
    check(
        Situation.MERGE_ACROSS_PROMPT,
        """
        (define k (prompt-at a (with-continuation-mark 'x 'captured (prompt-at b (pause) (rows)))))
        (with-continuation-marks (('x 'site) ('y 'site)) (k 0))
        """,
        "(value ((captured site))) (trace)");
  }

  @Test
  void marksMergeOnceWhenTheContinuationSpansAnEarlierComposition() {
    check(
        Situation.MERGE_ACROSS_COMPOSITION,
        """
        (define j (prompt-at a (pause) (pause) (rows)))
        (define k (prompt-at a (with-continuation-mark 'x 'captured (car (j 0)))))
        (with-continuation-marks (('x 'site) ('y 'site)) (k 0))
        """,
        "(value (captured site)) (trace)");
  }

  @Test
  void postThunkOfAJumpSeesNoMarkOfTheTarget() {
    check(
        Situation.MARKS_IN_POST_OF_JUMP,
        """
        (prompt (with-continuation-mark 'x 'target (list (call/cc (lambda (k) (set! saved k))))))
        (prompt
          (with-continuation-mark 'y 'source
            (dynamic-wind void (lambda () (saved 1)) (lambda () (log! (rows))))))
        """,
        "(value (1)) (trace ((#f source)))");
  }

  @Test
  void jumpBetweenTwoCopiesOfOneWindRunsNoThunk() {
    check(
        Situation.JUMP_BETWEEN_COPIES,
        """
        (define k
          (prompt-at a
            (dynamic-wind (lambda () (log! 'in)) (lambda () ((pause))) (lambda () (log! 'out)))))
        (prompt (list 'first (k (lambda () (call/cc (lambda (j) (set! saved j)))))))
        (prompt (list 'second (k (lambda () (log! 'jump) (saved 1)))))
        """,
        "(value (first 1)) (trace in out in out in jump out)");
  }

  /**
   * The composed copy of the pre thunk goes on with the jump, which finds its wind entered. So it
   * ends in the target, and the first copy is dropped without running the pre thunk again.
   */
  @Test
  void preThunkThatComposesItsOwnContinuationLetsTheReentryEnd() {
    check(
        Situation.PRE_COMPOSES_ITSELF,
        """
        (prompt
          (list
            (dynamic-wind
              (lambda ()
                (log! 'in)
                (when saved (call-with-composable-continuation (lambda (k) (k 0) (log! 'back)))))
              (lambda () (call/cc (lambda (k) (set! saved k))))
              (lambda () (log! 'out)))))
        (prompt (saved 1))
        """,
        "(value (1)) (trace in out in out)");
  }

  private static void check(Situation situation, String text, String expected) {
    Form program = Desugarer.program(PRELUDE + text);
    Model model = new Model(10_000);
    assertThat(model.observe(program)).hasToString(expected);
    assertThat(model.reached()).contains(situation);
    for (Way way : Ways.all()) {
      assertThat(way.observe(program)).as("as %s", way).hasToString(expected);
    }
  }
}
