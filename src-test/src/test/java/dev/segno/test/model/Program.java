package dev.segno.test.model;

import dev.segno.test.conformance.Data;
import dev.segno.test.conformance.DatumReader;
import dev.segno.test.conformance.Pair;
import dev.segno.test.conformance.Symbol;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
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

  /** Each definition uses only those below it. */
  private static final List<Definition> PRELUDE =
      """
      (define go (lambda (k v) (if (can? k) (k v) v)))
      (define go-in (lambda (k f) (if (can? k) (call-in-continuation k f) (f))))
      (define can? (lambda (k) (and k (begin (set! n (- n 1)) (>= n 0)))))
      (define hold-s (lambda (t) (call-with-composable-continuation (lambda (k) (set! s k)) t)))
      (define hold-r (lambda (t) (call-with-composable-continuation (lambda (k) (set! r k)) t)))
      (define mark-r (lambda (t) (call-with-non-composable-continuation (lambda (k) (set! r k)) t)))
      (define rows (lambda (set t) (continuation-mark-set->list* set '(x y) '- t)))
      (define a (make-continuation-prompt-tag))
      (define b (make-continuation-prompt-tag))
      (define d (default-continuation-prompt-tag))
      (define p (make-parameter 0))
      (define q (make-parameter 0))
      (define ps (current-parameterization))
      (define ms (current-continuation-marks))
      (define z (make-promise 0))
      (define k #f)
      (define s #f)
      (define r #f)
      (define v 0)
      (define n 8)
      """
          .lines()
          .map(line -> DatumReader.readAll(line).get(0))
          .map(form -> new Definition(Data.items(form).get(1), form))
          .toList();

  private record Definition(Object name, Object form) {}

  /** The program's forms, with as much of the prelude as it mentions. */
  List<Object> forms() {
    StringBuilder text = new StringBuilder();
    writeTo(text);
    List<Object> forms = new ArrayList<>(DatumReader.readAll(text.toString()));
    Set<Object> mentioned = new HashSet<>();
    addSymbols(forms.get(0), mentioned);
    for (Definition definition : PRELUDE) {
      if (mentioned.contains(definition.name())) {
        forms.add(0, definition.form());
        addSymbols(definition.form(), mentioned);
      }
    }
    return forms;
  }

  private static void addSymbols(Object datum, Set<Object> symbols) {
    if (datum instanceof Pair pair) {
      addSymbols(pair.car(), symbols);
      addSymbols(pair.cdr(), symbols);
    } else if (datum instanceof Symbol) {
      symbols.add(datum);
    }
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
    return forms().stream().map(Data::print).collect(Collectors.joining("\n"));
  }
}
