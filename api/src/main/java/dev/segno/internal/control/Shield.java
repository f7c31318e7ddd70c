package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** Holds cancellation back while the code inside runs, and then goes on in a given way. */
public final class Shield extends Delimiter {
  /** What follows the shielded code. */
  @FunctionalInterface
  public interface Then {
    @Nullable Object apply(Machine machine, @Nullable Object value) throws Exception;
  }

  private final Then then;

  public Shield(Then then) {
    this(SHIELD, then);
  }

  private Shield(int traits, Then then) {
    super(traits);
    this.then = then;
  }

  /** Runs {@code body} as an acquisition or an uncancellable block, as {@code kind} says. */
  public static <T extends @Nullable Object> Expr<T> block(Node.Kind kind, Node body, Then then) {
    Shield shield = new Shield(SHIELD | LIFTABLE, then);
    return new PrimitiveExpr<>() {
      @Override
      public Node execute(Machine machine) {
        if (machine.noticesInterrupt()) {
          return this;
        }
        machine.closeSeams();
        machine.enter(shield);
        return body;
      }

      @Override
      public Kind kind() {
        return kind;
      }
    };
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) throws Exception {
    return then.apply(machine, value);
  }
}
