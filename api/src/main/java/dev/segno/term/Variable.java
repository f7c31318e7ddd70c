package dev.segno.term;

import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import java.util.List;

/**
 * A variable of a {@link Term}, which is also the term that reads the variable.
 *
 * <pre>{@code
 * Variable x = Variable.named("x");
 * Term term = Term.let(List.of(x.is(Term.constant(1))), Term.begin(x.set(Term.constant(2)), x));
 * term.compile().run(); // => 2
 * }</pre>
 *
 * <p>A variable refers to the nearest {@code lambda}, {@code let} or {@code letrec} that binds this
 * same object. Two variables with one name are different variables.
 */
public final class Variable extends Term {
  final Identifier identifier;

  private Variable(Identifier identifier) {
    super(new Form.Reference(identifier), List.of());
    this.identifier = identifier;
  }

  /**
   * Makes a variable that differs from every other.
   *
   * @param name the name to print, which plays no part in binding
   * @return the new variable
   */
  public static Variable named(String name) {
    return new Variable(new Identifier(name));
  }

  /**
   * Pairs this variable with a value, for a {@code let} or {@code letrec} that takes a list.
   *
   * @param value the term that gives the variable's value
   * @return the pair
   */
  public Binding is(Term value) {
    return new Binding(this, value);
  }

  /**
   * Makes an assignment to this variable. Every procedure and every resumed continuation that sees
   * the same binding sees the new value. Assignments are not synchronised between threads.
   *
   * @param value the term that gives the new value
   * @return a term that assigns the variable and gives null
   */
  public Term set(Term value) {
    List<Term> parts = parts("set", value);
    return new Term(new Form.Assign(identifier, value.form), parts);
  }
}
