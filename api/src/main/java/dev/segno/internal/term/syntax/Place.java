package dev.segno.internal.term.syntax;

import dev.segno.internal.support.Text;
import org.jspecify.annotations.Nullable;

/**
 * Where in a term something is.
 *
 * @param form the innermost form there, other than a variable
 * @param procedure the innermost named lambda around it
 * @param position the innermost source position around it
 */
public record Place(
    Printer printer, Form form, @Nullable Definition procedure, @Nullable String position)
    implements Site {

  /** A lambda, and the variable that a {@code let} or {@code letrec} binds to it. */
  record Definition(Identifier name, Form lambda) {}

  public static Place of(Form root) {
    return new Place(new Printer(root), root, null, null);
  }

  /** The place of a form that lies here. */
  public Place enter(Form inner) {
    if (inner instanceof Form.Located located) {
      return new Place(printer, form, procedure, located.position());
    }
    return inner instanceof Form.Reference ? this : new Place(printer, inner, procedure, position);
  }

  /** What lies around a part of {@code whole}, which is the form here. */
  public Place ofPart(Form whole, int index) {
    if (whole instanceof Form.Let let
        && index < let.bound().size()
        && let.values().get(index).bare() instanceof Form.Lambda lambda) {
      return new Place(printer, form, new Definition(let.bound().get(index), lambda), position);
    }
    return this;
  }

  /** The name of the lambda that is the form here, if it has one. */
  @SuppressWarnings("ReferenceEquality") // The equals of a form is recursive.
  public @Nullable Identifier nameOfLambda() {
    return procedure != null && procedure.lambda() == form ? procedure.name() : null;
  }

  @Override
  public String where() {
    return printer.brief(form)
        + (procedure == null ? "" : " in procedure " + printer.name(procedure.name()))
        + (position == null ? "" : " at " + Text.escape(position));
  }
}
