package dev.segno.weaver;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Names the locals of a durable method: those of the source, and those that the compiler hides. */
final class LocalNames {
  /**
   * What the table says of a value.
   *
   * @param declared its generic signature or descriptor, if the source gives one
   * @param line the line of its declaration, if it has one
   */
  record Name(String text, Optional<String> declared, OptionalInt line) {
    Name(String text) {
      this(text, Optional.empty(), OptionalInt.empty());
    }
  }

  private final Analysis code;
  private final Flow flow;

  /** The names of hidden locals, by the numbers of the instructions that store them. */
  private final Map<Integer, Name> hidden = new HashMap<>();

  LocalNames(Analysis code, List<ForEachLoop> loops) {
    this.code = code;
    this.flow = code.flow;
    for (int number = 0; number < flow.size(); number++) {
      int opcode = flow.at(number).getOpcode();
      if (opcode == Opcodes.ASTORE && code.before(number).top().equals(Library.EXPR)) {
        hidden.put(number, new Name("$return"));
      } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
        nameArrayLoop(number);
      }
    }
    code.handlers.all().forEach(handler -> hidden.put(handler.start(), new Name("$failure")));
    loops.forEach(this::nameLoop);
  }

  Optional<Name> at(int number, int slot) {
    return code.variableAt(number, slot)
        .map(this::nameOf)
        .or(() -> Optional.ofNullable(hidden.get(lastStore(number, slot))));
  }

  /** The variable that receives the value of an instruction, perhaps after conversions. */
  Optional<LocalVariableNode> assignedAfter(int number) {
    int next = number + 1;
    while (Library.converts(flow.at(next))) {
      next++;
    }
    if (!Sources.isStore(flow.at(next))) {
      return Optional.empty();
    }
    int store = next;
    int slot = ((VarInsnNode) flow.at(store)).var;
    // An assignment may be the first or the last statement in the scope of its variable.
    return code.variableAt(store + 1, slot).or(() -> code.variableAt(store, slot));
  }

  private Name nameOf(LocalVariableNode variable) {
    int start = flow.numberOf(variable.start);
    return new Name(
        variable.name,
        Optional.of(typeOf(variable)),
        OptionalInt.of(start == 0 ? flow.firstLine() : flow.line(start - 1)));
  }

  private static String typeOf(LocalVariableNode variable) {
    return variable.signature != null ? variable.signature : variable.desc;
  }

  private void nameLoop(ForEachLoop loop) {
    Optional<LocalVariableNode> variable = assignedAfter(flow.numberOf(loop.take()) + 1);
    // The type of the loop variable goes into the table, so that a change of it is noticed.
    Name name =
        new Name(
            variable.map(it -> it.name).orElse("") + "$loop",
            variable
                .map(LocalNames::typeOf)
                .flatMap(type -> type.length() > 1 ? Optional.of(type) : boxTaken(loop))
                .map(type -> "L" + Library.ITERATOR + "<" + type + ">;"),
            OptionalInt.of(flow.line(flow.numberOf(loop.store()))));
    hidden.put(flow.numberOf(loop.store()), name);
    // The await of a loop that may be over a generator stores the iterator again.
    int test = flow.numberOf(loop.test());
    if (flow.at(test + 1) instanceof Await) {
      hidden.put(nextStore(test), name);
    }
  }

  /** The elements of a loop with a primitive variable are cast to a box, perhaps a narrower one. */
  private Optional<String> boxTaken(ForEachLoop loop) {
    return flow.at(flow.numberOf(loop.take()) + 2) instanceof TypeInsnNode cast
        ? Optional.of("L" + cast.desc + ";")
        : Optional.empty();
  }

  /** A loop over an array begins each turn by loading a hidden array at a hidden index. */
  private void nameArrayLoop(int element) {
    if (element >= 2
        && flow.at(element - 2) instanceof VarInsnNode array
        && flow.at(element - 1) instanceof VarInsnNode index
        && array.getOpcode() == Opcodes.ALOAD
        && index.getOpcode() == Opcodes.ILOAD
        && code.variableAt(element, array.var).isEmpty()
        && code.variableAt(element, index.var).isEmpty()) {
      String variable = assignedAfter(element).map(it -> it.name).orElse("");
      int arrayStore = lastStore(element, array.var);
      hidden.put(arrayStore, new Name(variable + "$array"));
      hidden.put(nextStore(arrayStore), new Name(variable + "$length"));
      hidden.put(lastStore(element, index.var), new Name(variable + "$index"));
    }
  }

  private int lastStore(int before, int slot) {
    int number = before - 1;
    while (number >= 0
        && !(Sources.isStore(flow.at(number)) && ((VarInsnNode) flow.at(number)).var == slot)) {
      number--;
    }
    return number;
  }

  private int nextStore(int after) {
    int number = after + 1;
    while (number < flow.size() && !Sources.isStore(flow.at(number))) {
      number++;
    }
    return number;
  }
}
