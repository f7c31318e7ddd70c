package dev.segno.test.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A generated program, as a tree of templates whose holes, written {@code _}, its parts fill.
 *
 * <p>Any part may stand in any hole, which is what makes shrinking simple: the prelude defines
 * every variable that a template may rebind, values are only ever put in lists, and every abort
 * carries a thunk. Continuations are applied by {@code go}, which has a budget.
 */
record Program(String template, List<Program> parts) {
  static final Program LEAF = new Program("0", List.of());

  private static final String PRELUDE =
      """
      (define a (make-continuation-prompt-tag)) (define b (make-continuation-prompt-tag))
      (define d (default-continuation-prompt-tag))
      (define p (make-parameter 0)) (define q (make-parameter 0))
      (define ps (current-parameterization)) (define ms (current-continuation-marks))
      (define z (make-promise 0)) (define k #f) (define s #f) (define r #f) (define v 0)
      (define n 8) (define (can? k) (and k (begin (set! n (- n 1)) (>= n 0))))
      (define (go k v) (if (can? k) (k v) v))
      (define (go-in k f) (if (can? k) (call-in-continuation k f) (f)))
      (define (hold-s t) (call-with-composable-continuation (lambda (k) (set! s k)) t))
      (define (hold-r t) (call-with-composable-continuation (lambda (k) (set! r k)) t))
      (define (mark-r t) (call-with-non-composable-continuation (lambda (k) (set! r k)) t))
      (define (rows set t) (continuation-mark-set->list* set '(x y) '- t))
      """;

  String text() {
    StringBuilder text = new StringBuilder(PRELUDE);
    writeTo(text);
    return text.toString();
  }

  private void writeTo(StringBuilder text) {
    int from = 0;
    for (Program part : parts) {
      int hole = template.indexOf('_', from);
      text.append(template, from, hole);
      part.writeTo(text);
      from = hole + 1;
    }
    text.append(template, from, template.length());
  }

  int size() {
    return equals(LEAF) ? 0 : 1 + parts.stream().mapToInt(Program::size).sum();
  }

  /** Every program that has one node replaced by a leaf, or by one of that node's parts. */
  Stream<Program> smaller() {
    Stream<Program> here =
        equals(LEAF) ? Stream.of() : Stream.concat(Stream.of(LEAF), parts.stream());
    Stream<Program> below =
        IntStream.range(0, parts.size())
            .boxed()
            .flatMap(i -> parts.get(i).smaller().map(part -> with(i, part)));
    return Stream.concat(here, below);
  }

  private Program with(int index, Program part) {
    List<Program> changed = new ArrayList<>(parts);
    changed.set(index, part);
    return new Program(template, changed);
  }

  @Override
  public String toString() {
    return text();
  }
}
