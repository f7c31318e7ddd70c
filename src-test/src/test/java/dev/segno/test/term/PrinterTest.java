package dev.segno.test.term;

import static dev.segno.term.Term.begin;
import static dev.segno.term.Term.constant;
import static dev.segno.term.Term.embed;
import static dev.segno.term.Term.ifElse;
import static dev.segno.term.Term.lambda;
import static dev.segno.term.Term.let;
import static dev.segno.term.Term.letrec;
import static dev.segno.term.Term.withMark;
import static dev.segno.test.term.Terms.KEY;
import static dev.segno.test.term.Terms.LIST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.term.Term;
import dev.segno.term.Variable;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PrinterTest {
  @Test
  void eachFormHasItsKeyword() {
    Term term =
        letrec(
            "f",
            f -> lambda((x, y) -> ifElse(x, y.set(constant(null)), f.apply())),
            f -> begin(f, f));
    assertThat(term)
        .hasToString("(letrec ([f (lambda (x y) (if x (set! y null) (f)))]) (begin f f))");
    assertThat(let("v", embed(Expr.unit()).at("here"), v -> withMark(KEY, v, constant(true))))
        .hasToString("(let ([v #<expr>]) (with-mark #<mark key 'key'> v true))");
  }

  @Test
  void variablesThatShareANameAreNumbered() {
    assertThat(lambda(a -> lambda(b -> a.apply(b))))
        .hasToString("(lambda (x) (lambda (x#2) (x x#2)))");
    assertThat(lambda("list", LIST::apply)).hasToString("(lambda (list#2) (list list#2))");
  }

  @Test
  void noNameOrTextCanPassForSyntax() {
    Stream<String> names = Stream.of("if", "1", "a b)", "x#2", "", "a|\u001b", "größe");
    assertThat(names.map(name -> Variable.named(name).toString()))
        .containsExactly("|if|", "|1|", "|a b)|", "|x#2|", "||", "|a\\|\\u001b|", "größe");
    assertThat(constant("a\"\\\n\u202e")).hasToString("\"a\\\"\\\\\\n\\u202e\"");
    assertThat(constant(List.of("a\nb"))).hasToString("#<[a\\nb]>");
  }

  @Test
  void aFormThatDoesNotFitOnALineIsIndented() {
    Term text = constant("-".repeat(30));
    Variable a = Variable.named("a");
    Variable b = Variable.named("b");
    assertThat(
            let(
                List.of(a.is(text), b.is(text), Variable.named("c").is(text)),
                ifElse(a, LIST.apply(text, text, text), b)))
        .hasToString(
            """
            (let ([a "------------------------------"]
                  [b "------------------------------"]
                  [c "------------------------------"])
              (if a
                (list
                  "------------------------------"
                  "------------------------------"
                  "------------------------------")
                b))""");
  }
}
