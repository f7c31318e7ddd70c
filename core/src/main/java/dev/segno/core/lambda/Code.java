package dev.segno.core.lambda;

import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * First-order code, with its variables resolved to places in {@link Ribs}.
 *
 * <p>Code is <em>direct</em> if it is shallow and computes its value without the machine. Every
 * operand is direct: the compiler moves any other into a {@link Bind}, the one node with a frame.
 */
public abstract sealed class Code {
  /** The value of direct code. */
  protected @Nullable Object value(@Nullable Object[] env) throws Exception {
    throw new AssertionError("Not direct code: " + getClass().getSimpleName());
  }

  /** The value of an operand. Most are variables, which are spared a virtual call. */
  protected static @Nullable Object operand(Code code, @Nullable Object[] env) throws Exception {
    return code instanceof Local local ? local.value(env) : code.value(env);
  }

  /** A rib of the operands' values. An array whose length is a constant is much quicker to make. */
  protected static @Nullable Object[] rib(
      @Nullable Object[] parent, Code[] operands, @Nullable Object[] env) throws Exception {
    int count = operands.length;
    if (count == 0) {
      return new Object[] {parent};
    }
    Object first = operand(operands[0], env);
    if (count == 1) {
      return new Object[] {parent, first};
    }
    Object second = operand(operands[1], env);
    if (count == 2) {
      return new Object[] {parent, first, second};
    }
    Object third = operand(operands[2], env);
    if (count == 3) {
      return new Object[] {parent, first, second, third};
    }
    Object fourth = operand(operands[3], env);
    if (count == 4) {
      return new Object[] {parent, first, second, third, fourth};
    }
    @Nullable Object[] rib =
        Arrays.copyOf(new Object[] {parent, first, second, third, fourth}, Ribs.FIRST + count);
    for (int i = 4; i < count; i++) {
      rib[Ribs.FIRST + i] = operand(operands[i], env);
    }
    return rib;
  }

  /** A known value. */
  public static final class Constant extends Code {
    public final @Nullable Object value;

    public Constant(@Nullable Object value) {
      this.value = value;
    }

    @Override
    protected @Nullable Object value(@Nullable Object[] env) {
      return value;
    }
  }

  /** A slot of the rib at depth {@code to}, read from an environment of depth {@code from}. */
  public static final class Local extends Code {
    private final int from;
    private final int hops;
    private final int slot;

    public Local(int from, int to, int slot) {
      this.from = from;
      this.hops = from - to;
      this.slot = slot;
    }

    @Override
    public @Nullable Object value(@Nullable Object[] env) {
      return (hops == 0 ? env : outer(Ribs.parent(env)))[slot];
    }

    private @Nullable Object[] outer(@Nullable Object[] parent) {
      return hops == 1 ? parent : Ribs.ancestor(parent, from - 1, from - hops);
    }
  }

  /** A fresh {@link Cell}. */
  public static final class NewCell extends Code {
    private final Code content;

    public NewCell(Code content) {
      this.content = content;
    }

    @Override
    protected Cell value(@Nullable Object[] env) throws Exception {
      return new Cell(operand(content, env));
    }
  }

  /** The content of a variable's cell, which must have been set. */
  public static final class Load extends Code {
    private final Local cell;
    private final Supplier<RuntimeException> tooEarly;

    public Load(Local cell, Supplier<RuntimeException> tooEarly) {
      this.cell = cell;
      this.tooEarly = tooEarly;
    }

    @Override
    protected @Nullable Object value(@Nullable Object[] env) {
      return checked(((Cell) cell.value(env)).content);
    }

    private @Nullable Object checked(@Nullable Object content) {
      if (content == Cell.UNSET) {
        throw tooEarly.get();
      }
      return content;
    }
  }

  /** Fills a variable's cell, and gives null. With {@code tooEarly}, it must have been set. */
  public static final class Store extends Code {
    private final Code cell;
    private final Code content;
    private final @Nullable Supplier<RuntimeException> tooEarly;

    public Store(Code cell, Code content, @Nullable Supplier<RuntimeException> tooEarly) {
      this.cell = cell;
      this.content = content;
      this.tooEarly = tooEarly;
    }

    @Override
    protected @Nullable Object value(@Nullable Object[] env) throws Exception {
      Object replacement = operand(content, env);
      Cell target = (Cell) operand(cell, env);
      if (tooEarly != null && target.content == Cell.UNSET) {
        throw tooEarly.get();
      }
      target.content = replacement;
      return null;
    }
  }

  /** Makes a {@link Closure}. A call runs the body under a rib of the arguments. */
  public abstract static non-sealed class Lambda extends Code {
    final int arity;
    final Keep keep;
    final Code body;

    protected Lambda(int arity, Keep keep, Code body) {
      this.arity = arity;
      this.keep = keep;
      this.body = body;
    }

    @Override
    protected abstract Closure value(@Nullable Object[] env);
  }

  /** Calls a known host function. */
  public abstract static non-sealed class HostCall extends Code {
    @Override
    protected abstract @Nullable Object value(@Nullable Object[] env) throws Exception;
  }

  /** Chooses a branch. Only {@code false} is false. */
  public static final class If extends Code {
    private final Code test;
    private final Code yes;
    private final Code no;

    public If(Code test, Code yes, Code no) {
      this.test = test;
      this.yes = yes;
      this.no = no;
    }

    Code branch(@Nullable Object[] env) throws Exception {
      return test.value(env) instanceof Boolean truth && !truth ? no : yes;
    }

    @Override
    protected @Nullable Object value(@Nullable Object[] env) throws Exception {
      return operand(branch(env), env);
    }
  }

  /** Runs direct code for its effect, and then the rest. */
  public static final class Sequence extends Code {
    final Code first;
    final Code rest;

    public Sequence(Code first, Code rest) {
      this.first = first;
      this.rest = rest;
    }

    @Override
    protected @Nullable Object value(@Nullable Object[] env) throws Exception {
      operand(first, env);
      return operand(rest, env);
    }
  }

  /** Runs its body under a rib of direct values. */
  public static final class Let extends Code {
    private final Code[] values;
    private final Keep keep;
    final Code body;

    public Let(List<Code> values, Keep keep, Code body) {
      this.values = values.toArray(new Code[0]);
      this.keep = keep;
      this.body = body;
    }

    @Nullable Object[] extend(@Nullable Object[] env) throws Exception {
      return rib(keep.from(env), values, env);
    }

    @Override
    protected @Nullable Object value(@Nullable Object[] env) throws Exception {
      return operand(body, extend(env));
    }
  }

  /** Runs {@code first} on a {@link BodyFrame}, and then its body under a rib of that value. */
  public static final class Bind extends Code {
    final Code first;
    final Keep keep;
    final Code body;

    public Bind(Code first, Keep keep, Code body) {
      this.first = first;
      this.keep = keep;
      this.body = body;
    }
  }

  /** Marks the current frame, and runs its body there. */
  public abstract static non-sealed class WithMark extends Code {
    final Code key;
    final Code value;
    final Code body;

    protected WithMark(Code key, Code value, Code body) {
      this.key = key;
      this.value = value;
      this.body = body;
    }

    /** The machine's key for the value of the key operand. */
    protected abstract Key toKey(@Nullable Object operand);
  }

  /** A call, in tail position. */
  public abstract static non-sealed class Call extends Code {
    final Code operator;
    final Code[] operands;

    protected Call(Code operator, List<Code> operands) {
      this.operator = operator;
      this.operands = operands.toArray(new Code[0]);
    }

    /** The result of calling anything but a closure that takes this many arguments. */
    protected abstract @Nullable Object callOther(
        @Nullable Object callee, @Nullable Object[] arguments) throws Exception;
  }

  /** Goes on with a node of the other half of the IR. */
  public static final class Embed extends Code {
    final Node node;

    public Embed(Node node) {
      this.node = node;
    }
  }

  /** Shows the machine to a stepper, and lets it pause. */
  public abstract static non-sealed class Probe extends Code {
    /** Gives the code to go on with, in the same environment. */
    protected abstract Code observe(Machine machine, @Nullable Object[] env) throws Exception;
  }
}
