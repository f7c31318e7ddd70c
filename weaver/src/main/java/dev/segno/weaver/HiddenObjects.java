package dev.segno.weaver;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;

/**
 * Finds the mutable objects that the compiler made and the source cannot name: the iterator of a
 * for-each loop, and an array that an initializer or a varargs call is still filling. Each
 * resumption needs its own.
 */
final class HiddenObjects {
  /**
   * What is hidden at one await. A position is a slot, or else the number of slots plus the height
   * of an operand.
   *
   * @param arrays the positions of arrays, each with the number of the instruction that made it
   */
  record Positions(Set<Integer> iterators, Map<Integer, Integer> arrays) {
    static final Positions NONE = new Positions(Set.of(), Map.of());
  }

  /** An array by where it was made. The copy that is about to receive an element is marked. */
  private static final class NewArray extends BasicValue {
    final int origin;
    final boolean receivesElement;

    NewArray(int origin, boolean receivesElement) {
      // Values are equal if their types are, so a type of its own keeps this one apart in a merge.
      super(Type.getObjectType((receivesElement ? "receiver" : "array") + origin));
      this.origin = origin;
      this.receivesElement = receivesElement;
    }
  }

  private final Analysis code;
  private final Flow flow;
  private final Set<AbstractInsnNode> iteratorStores;

  // Each of these is null if the method has nothing for it to find.
  private final Sources sources;
  private final IdentityHashMap<AbstractInsnNode, Frame<BasicValue>> arrays;

  HiddenObjects(Analysis code, Set<AbstractInsnNode> iteratorStores) throws AnalyzerException {
    this.code = code;
    this.flow = code.flow;
    this.iteratorStores = iteratorStores;
    sources = iteratorStores.isEmpty() ? null : new Sources(code.host.name, code.method);
    arrays =
        IntStream.range(0, flow.size()).anyMatch(number -> makesArray(flow.at(number)))
            ? Sources.framesOf(arrayTracker(), code.host.name, code.method)
            : null;
  }

  Positions at(int await) {
    int slots = code.before(await).locals().size();
    List<Integer> live =
        IntStream.range(0, slots).filter(slot -> flow.isLive(await, slot)).boxed().toList();
    return new Positions(
        live.stream().filter(slot -> holdsIterator(await, slot)).collect(Collectors.toSet()),
        arrays == null || arrays.get(flow.at(await)) == null // Eclipse's compiler leaves dead code.
            ? Map.of()
            : unfinishedArrays(await, live, slots));
  }

  private boolean holdsIterator(int await, int slot) {
    return iteratorStores.stream().anyMatch(store -> ((VarInsnNode) store).var == slot)
        && sources.ofLocal(flow.at(await), slot).stream().anyMatch(iteratorStores::contains);
  }

  /** An array can lie in locals too, since a try inside an expression moves the operands there. */
  private Map<Integer, Integer> unfinishedArrays(int await, List<Integer> live, int slots) {
    Frame<BasicValue> frame = arrays.get(flow.at(await));
    Map<Integer, BasicValue> values = new HashMap<>();
    live.forEach(slot -> values.put(slot, frame.getLocal(slot)));
    for (int height = 0; height < frame.getStackSize(); height++) {
      values.put(slots + height, frame.getStack(height));
    }
    List<Integer> unfinished = new ArrayList<>();
    for (BasicValue value : values.values()) {
      if (value instanceof NewArray array && array.receivesElement) {
        unfinished.add(array.origin);
      }
    }
    Map<Integer, Integer> positions = new HashMap<>();
    values.forEach(
        (position, value) -> {
          if (value instanceof NewArray array && unfinished.contains(array.origin)) {
            positions.put(position, array.origin);
          }
        });
    return positions;
  }

  private static boolean makesArray(AbstractInsnNode instruction) {
    return instruction.getOpcode() == Opcodes.NEWARRAY
        || instruction.getOpcode() == Opcodes.ANEWARRAY;
  }

  private static boolean pushesInt(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return (opcode >= Opcodes.ICONST_0 && opcode <= Opcodes.ICONST_5)
        || opcode == Opcodes.BIPUSH
        || opcode == Opcodes.SIPUSH
        || (instruction instanceof LdcInsnNode constant && constant.cst instanceof Integer);
  }

  private Analyzer<BasicValue> arrayTracker() {
    BasicInterpreter interpreter =
        new BasicInterpreter(Opcodes.ASM9) {
          @Override
          public BasicValue unaryOperation(AbstractInsnNode instruction, BasicValue value)
              throws AnalyzerException {
            return makesArray(instruction)
                ? new NewArray(flow.numberOf(instruction), false)
                : super.unaryOperation(instruction, value);
          }
        };
    return new Analyzer<>(interpreter) {
      @Override
      protected Frame<BasicValue> newFrame(int locals, int stack) {
        return new MarkingFrame(locals, stack);
      }
    };
  }

  /** Only an initializer duplicates an array and then pushes a constant index. */
  private final class MarkingFrame extends Frame<BasicValue> {
    MarkingFrame(int locals, int stack) {
      super(locals, stack);
    }

    @Override
    public void execute(AbstractInsnNode instruction, Interpreter<BasicValue> interpreter)
        throws AnalyzerException {
      super.execute(instruction, interpreter);
      if (instruction.getOpcode() == Opcodes.DUP
          && getStack(getStackSize() - 1) instanceof NewArray array
          && pushesInt(flow.at(flow.numberOf(instruction) + 1))) {
        setStack(getStackSize() - 1, new NewArray(array.origin, true));
      }
    }
  }
}
