package dev.segno.term;

import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import java.util.List;

/**
 * A variable, which is also the term that reads it. It refers to the nearest binding of this same
 * object, so two variables with one name never capture each other.
 */
public final class Variable extends Term {
  final Identifier identifier;

  private Variable(Identifier identifier) {
    super(new Form.Reference(identifier), List.of());
    this.identifier = identifier;
  }

  /** A fresh variable: the name is for printing only. */
  public static Variable named(String name) {
    return new Variable(new Identifier(name));
  }

  /** Pairs this variable with its value, for a {@code let} or {@code letrec} of several. */
  public Binding is(Term value) {
    return new Binding(this, value);
  }

  /**
   * Assigns this variable, and gives null. The binding is a cell, shared by all the closures and
   * resumptions that see it, and it is not safe for threads to race on.
   */
  public Term set(Term value) {
    List<Term> parts = parts("set", value);
    return new Term(new Form.Assign(identifier, value.form), parts);
  }
}
