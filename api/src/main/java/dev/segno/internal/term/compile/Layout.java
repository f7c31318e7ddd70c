package dev.segno.internal.term.compile;

import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Keep;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Trampolined;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where each variable will be at run time, at the point for which code is being made. */
public final class Layout {
  /**
   * The shape of an environment.
   *
   * @param variables those of its innermost rib
   * @param size how many variables the whole chain holds, hidden ones too
   * @param namedAncestor the nearest outer rib that holds variables of the term itself
   */
  public record Shape(
      @Nullable Shape parent,
      List<Identifier> variables,
      int depth,
      int size,
      @Nullable Shape namedAncestor) {
    static final Shape EMPTY = new Shape(null, List.of(), 0, 0, null);

    Shape extend(List<Identifier> more) {
      return new Shape(this, more, depth + 1, size + more.size(), named());
    }

    /** The nearest rib from here that is not a landmark or a temporary's. */
    public @Nullable Shape named() {
      return variables.isEmpty() || variables.get(0).isTemporary() ? namedAncestor : this;
    }
  }

  private record Slot(int depth, int index) {}

  private final Map<Identifier, Slot> slots = new HashMap<>();
  private final boolean dropsDeadVariables;
  private Shape shape = Shape.EMPTY;

  Layout(boolean dropsDeadVariables) {
    this.dropsDeadVariables = dropsDeadVariables;
  }

  Shape shape() {
    return shape;
  }

  Code.Local local(Identifier variable) {
    Slot slot = slots.get(variable);
    return new Code.Local(shape.depth(), slot.depth(), slot.index());
  }

  /**
   * Makes the code of a binder whose body runs under a new rib of {@code bound}.
   *
   * @param needed the only outer variables to hold on to, or null to share the environment
   */
  Trampolined<Code> bind(
      @Nullable List<Identifier> needed,
      List<Identifier> bound,
      Supplier<Trampolined<Code>> body,
      BiFunction<Keep, Code, Code> binder) {
    Supplier<Trampolined<Code>> inner = () -> under(shape, bound, body);
    if (dropsDeadVariables && needed != null && needed.size() < shape.size()) {
      Keep keep = Keep.only(needed.stream().map(this::local).toList());
      return under(Shape.EMPTY, needed, inner).map(code -> binder.apply(keep, code));
    }
    if (Ribs.isLandmark(shape.depth() + 1)) {
      Keep keep = Keep.underLandmark(shape.depth() + 1);
      return under(shape, List.of(), inner).map(code -> binder.apply(keep, code));
    }
    return inner.get().map(code -> binder.apply(Keep.ALL, code));
  }

  private Trampolined<Code> under(
      Shape parent, List<Identifier> variables, Supplier<Trampolined<Code>> body) {
    Shape outside = shape;
    shape = parent.extend(variables);
    int depth = shape.depth();
    return Trampolined.shadowing(slots, variables, i -> new Slot(depth, Ribs.FIRST + i), body)
        .map(
            code -> {
              shape = outside;
              return code;
            });
  }
}
