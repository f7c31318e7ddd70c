package dev.segno.internal.control;

import dev.segno.Expr;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.internal.expr.PrimitiveExpr;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Leaves the continuation up to the nearest prompt of a tag, and gives that an expression. */
public final class AbortExpr<T extends @Nullable Object> extends PrimitiveExpr<T> {
  private final PromptKey tag;
  private final Expr<?> instead;

  public AbortExpr(PromptKey tag, Expr<?> instead) {
    this.tag = tag;
    this.instead = Objects.requireNonNull(instead, "instead");
  }

  @Override
  public @Nullable Object execute(Machine machine) throws Exception {
    return new Abort().start(machine);
  }

  private final class Abort extends Exit {
    @Override
    public @Nullable Object start(Machine machine) throws Exception {
      return unwind(machine, tag.promptFor("abort", machine));
    }

    @Override
    protected Node arrive(Machine machine) throws Exception {
      return ((Prompt) machine.segment().delimiter).receive(machine, instead, null);
    }
  }

  @Override
  public String toString() {
    return "Expr[abort to " + tag + "]";
  }
}
