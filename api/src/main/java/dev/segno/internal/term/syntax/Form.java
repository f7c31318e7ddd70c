package dev.segno.internal.term.syntax;

import dev.segno.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The syntax of terms.
 *
 * <p>Forms may be nested to any depth, so the recursive {@code equals}, {@code hashCode} and {@code
 * toString} of these records are never called.
 */
public sealed interface Form {
  /** The forms directly inside this one, in the order of evaluation. */
  default List<Form> parts() {
    return List.of();
  }

  /** One of the {@link #parts}, in constant time. */
  default Form part(int index) {
    return parts().get(index);
  }

  /** The variables that this form binds. */
  default List<Identifier> bound() {
    return List.of();
  }

  /** A value. */
  record Constant(@Nullable Object value) implements Form {}

  /** The value of a variable. */
  record Reference(Identifier variable) implements Form {}

  /** An {@code Expr}, run in tail position. */
  record Embed(Expr<?> program) implements Form {}

  /** {@code (lambda (bound ...) body)}. */
  public record Lambda(List<Identifier> bound, Form body) implements Form {
    @Override
    public List<Form> parts() {
      return List.of(body);
    }
  }

  /** {@code (operator operand ...)}. */
  record Apply(List<Form> parts) implements Form {
    public Form operator() {
      return parts.get(0);
    }

    public List<Form> operands() {
      return parts.subList(1, parts.size());
    }
  }

  /** {@code (let ([bound value] ...) body)}, or {@code letrec} if it is recursive. */
  record Let(boolean recursive, List<Identifier> bound, List<Form> values, Form body)
      implements Form {
    @Override
    public List<Form> parts() {
      List<Form> parts = new ArrayList<>(values);
      parts.add(body);
      return parts;
    }

    @Override
    public Form part(int index) {
      return index < values.size() ? values.get(index) : body;
    }
  }

  /** {@code (if test yes no)}. */
  record If(Form test, Form yes, Form no) implements Form {
    @Override
    public List<Form> parts() {
      return List.of(test, yes, no);
    }
  }

  /** {@code (begin part ...)}, with at least one part. */
  record Begin(List<Form> parts) implements Form {}

  /** {@code (set! variable value)}. */
  record Assign(Identifier variable, Form value) implements Form {
    @Override
    public List<Form> parts() {
      return List.of(value);
    }
  }

  /** {@code (with-mark key value body)}. */
  record WithMark(Form key, Form value, Form body) implements Form {
    @Override
    public List<Form> parts() {
      return List.of(key, value, body);
    }
  }

  /** Means the same as its body, and gives errors inside it a source position. */
  record Located(String position, Form body) implements Form {
    @Override
    public List<Form> parts() {
      return List.of(body);
    }
  }

  /** This form without the positions around it. */
  default Form bare() {
    Form form = this;
    while (form instanceof Located located) {
      form = located.body();
    }
    return form;
  }
}
