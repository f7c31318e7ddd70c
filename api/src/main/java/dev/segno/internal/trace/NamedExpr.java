package dev.segno.internal.trace;

import dev.segno.Expr;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Node;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.support.Text;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** {@link Expr#named}. A name is a mark, so that it keeps its body in tail position. */
public final class NamedExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  public static final Key KEY = new Key(Key.Kind.MARK);

  /** A chain of tail calls keeps at least this many of its latest names, and at most twice that. */
  private static final int KEPT = 32;

  /** The names of one frame, latest first. */
  record Names(String latest, @Nullable Names earlier, int size) {
    Names first(int count) {
      return new Names(latest, count == 1 ? null : earlier.first(count - 1), count);
    }

    @Override
    public String toString() {
      return "named " + latest;
    }
  }

  private final Node body;
  private final String name;

  public NamedExpr(Expr<?> body, String name) {
    this.body = (Node) body;
    this.name = Objects.requireNonNull(name, "name");
  }

  static @Nullable Names namesOn(Frame frame) {
    return frame instanceof MarkFrame marked && marked.get(KEY) instanceof Names names
        ? names
        : null;
  }

  @Override
  public Node execute(Machine machine) {
    machine.closeSeams();
    Names names = namesOn(machine.frames());
    if (names == null) {
      machine.setMark(KEY, new Names(name, null, 1));
    } else if (!names.latest.equals(name)) {
      Names kept = names.size < 2 * KEPT ? names : names.first(KEPT);
      machine.setMark(KEY, new Names(name, kept, kept.size + 1));
    }
    return body;
  }

  @Override
  public @Nullable Object code() {
    return null;
  }

  @Override
  public String toString() {
    return "Expr[named '" + Text.escape(name) + "']";
  }
}
