package dev.segno.internal.term.syntax;

import dev.segno.internal.term.syntax.Sketch.Group;
import dev.segno.internal.term.syntax.Sketch.Word;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Prints the forms of one term as s-expressions. */
public final class Printer {
  private final Names names;

  Printer(Form root) {
    this.names = new Names(root);
  }

  /** The whole of a term, in indented lines. */
  public static String print(Form root) {
    return new Printer(root).sketch(root).pretty();
  }

  public String name(Identifier variable) {
    return names.of(variable);
  }

  /** The start of a form, on one line. */
  public String brief(Form form) {
    return sketch(form).brief(Spelling.BRIEF_LENGTH);
  }

  /**
   * A form that waits for its part number {@code hole}, which prints as {@code []}. The parts
   * before it are done: {@code finished} gives the text of each one's value, or null for a
   * constant.
   */
  public String brief(Form form, int hole, IntFunction<@Nullable String> finished) {
    IntFunction<Sketch> part =
        i -> {
          String text = i < hole ? finished.apply(i) : i == hole ? "[]" : null;
          return text == null ? sketch(form.part(i)) : new Word(text);
        };
    return compound(form, part).brief(Spelling.BRIEF_LENGTH);
  }

  private Sketch sketch(Form located) {
    Form form = located.bare();
    if (form instanceof Form.Constant constant) {
      return new Word(Spelling.value(constant.value()));
    }
    if (form instanceof Form.Reference reference) {
      return word(reference.variable());
    }
    if (form instanceof Form.Embed) {
      return new Word("#<expr>");
    }
    return compound(form, i -> sketch(form.part(i)));
  }

  private Sketch compound(Form form, IntFunction<Sketch> part) {
    List<Identifier> bound = form.bound();
    if (form instanceof Form.Lambda) {
      Sketch parameters = new Group("()", 1, 1, bound.size(), i -> word(bound.get(i)));
      return keyword("lambda", 1, 2, i -> i == 0 ? parameters : part.apply(0));
    }
    if (form instanceof Form.Let let) {
      IntFunction<Sketch> binding =
          i -> new Group("[]", 2, 1, 2, j -> j == 0 ? word(bound.get(i)) : part.apply(i));
      Sketch bindings = new Group("()", 1, 1, bound.size(), binding);
      String keyword = let.recursive() ? "letrec" : "let";
      return keyword(keyword, 1, 2, i -> i == 0 ? bindings : sketch(let.body()));
    }
    if (form instanceof Form.Assign assign) {
      return keyword("set!", 1, 2, i -> i == 0 ? word(assign.variable()) : part.apply(0));
    }
    if (form instanceof Form.If) {
      return keyword("if", 1, 3, part);
    }
    if (form instanceof Form.WithMark) {
      return keyword("with-mark", 2, 3, part);
    }
    if (form instanceof Form.Begin begin) {
      return keyword("begin", 0, begin.parts().size(), part);
    }
    return new Group("()", 1, 2, form.parts().size(), part);
  }

  private static Sketch keyword(String keyword, int header, int size, IntFunction<Sketch> item) {
    return new Group(
        "()", header + 1, 2, size + 1, i -> i == 0 ? new Word(keyword) : item.apply(i - 1));
  }

  private Sketch word(Identifier variable) {
    return new Word(names.of(variable));
  }
}
