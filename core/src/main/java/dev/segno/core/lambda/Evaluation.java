package dev.segno.core.lambda;

import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Primitive;
import org.jspecify.annotations.Nullable;

/** Code with its environment, as a node of the machine. */
public class Evaluation extends Primitive {
  private final Code code;
  private final @Nullable Object[] env;

  public Evaluation(Code code, @Nullable Object[] env) {
    this.code = code;
    this.env = env;
  }

  @Override
  public final @Nullable Object execute(Machine machine) throws Exception {
    return run(machine, code, env);
  }

  @Override
  public final Object code() {
    return code;
  }

  /**
   * Runs until there is a value, a node of another kind, or no fuel. Frames and calls cost fuel.
   */
  static @Nullable Object run(Machine machine, Code start, @Nullable Object[] startEnv)
      throws Exception {
    Code code = start;
    @Nullable Object[] env = startEnv;
    while (true) {
      if (code instanceof Code.If choice) {
        code = choice.branch(env);
      } else if (code instanceof Code.Bind bind) {
        machine.push(new BodyFrame(machine.frames(), bind.body, bind.keep.from(env)));
        code = bind.first;
        if (!machine.spend()) {
          return new Evaluation(code, env);
        }
      } else if (code instanceof Code.Call call) {
        Object callee =
            call.operator instanceof Code.Load named ? named.value(env) : call.operator.value(env);
        if (!(callee instanceof Closure closure && closure.arity() == call.operands.length)) {
          return call.callOther(callee, Code.rib(Ribs.EMPTY, call.operands, env));
        }
        env = Code.rib(closure.env, call.operands, env);
        code = closure.body();
        if (!machine.spend()) {
          return new Evaluation(code, env);
        }
      } else if (code instanceof Code.Let let) {
        env = let.extend(env);
        code = let.body;
      } else if (code instanceof Code.WithMark mark) {
        Object key = mark.key.value(env);
        Object value = Code.operand(mark.value, env);
        machine.setMark(mark.toKey(key), value);
        code = mark.body;
      } else if (code instanceof Code.Sequence sequence) {
        Code.operand(sequence.first, env);
        code = sequence.rest;
      } else if (code instanceof Code.Embed embed) {
        return embed.node;
      } else if (code instanceof Code.Probe probe) {
        return new Evaluation(probe.observe(machine, env), env);
      } else {
        return Node.result(code.value(env));
      }
    }
  }
}
