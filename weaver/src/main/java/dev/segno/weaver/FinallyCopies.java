package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Finds the calls and awaits of a method's finally blocks. The compiler repeats a finally block on
 * every way out of its try statement, and only the likeness to the handler's copy shows where.
 */
final class FinallyCopies {
  private final Flow flow;
  private final Handlers handlers;

  /** The instructions that are compared. Copies differ in which plain jumps they need. */
  private final int[] compared;

  private final BitSet inFinally = new BitSet();
  private final Map<Integer, SortedSet<Integer>> copiesOfAwaits = new HashMap<>();

  FinallyCopies(Analysis code) {
    flow = code.flow;
    handlers = code.handlers;
    compared =
        IntStream.range(0, flow.size())
            .filter(number -> flow.at(number).getOpcode() != Opcodes.GOTO)
            .toArray();
    handlers.all().stream()
        .filter(handler -> handler.kind() == Handlers.Kind.FINALLY)
        .forEach(this::markCopies);
  }

  /** Whether a call or an await lies in any copy of a finally block. */
  boolean contains(int number) {
    return inFinally.get(number);
  }

  /** The awaits that were compiled from the same text as this one, itself included, in order. */
  List<Integer> copiesOf(int await) {
    return copiesOfAwaits.containsKey(await)
        ? List.copyOf(copiesOfAwaits.get(await))
        : List.of(await);
  }

  private void markCopies(Handler handler) {
    int first = Arrays.binarySearch(compared, handler.start()) + 1;
    int throughCalls = lengthThrough(handler, first, MethodInsnNode.class::isInstance);
    int throughAwaits = lengthThrough(handler, first, Library::isAwait);
    int needed = throughAwaits > 0 ? throughAwaits : throughCalls;
    BitSet waysOut = waysOutOf(handler);
    for (int copy = 0; needed > 0 && copy + needed <= compared.length; copy++) {
      // Eclipse's compiler may give a copy the wrong line, so lines count only where the code
      // could as well be a statement that happens to look the same.
      boolean linesCount = !waysOut.get(compared[copy]);
      int same = 0;
      while (same < Math.min(throughCalls, compared.length - copy)
          && isAlike(handler, compared[first + same], compared[copy + same])
          && (!linesCount
              || flow.line(compared[first + same]) == flow.line(compared[copy + same]))) {
        same++;
      }
      if (same >= needed && !flow.isCovered(compared[copy + needed - 1], handler.label())) {
        for (int i = 0; i < same; i++) {
          mark(compared[first + i], compared[copy + i]);
        }
      }
    }
  }

  /** The instructions that control comes to when it leaves the ranges of a handler. */
  BitSet waysOutOf(Handler handler) {
    BitSet reached = new BitSet();
    IntStream.range(0, flow.size())
        .filter(number -> flow.isCovered(number, handler.label()))
        .flatMap(number -> flow.successorsOf(number).stream().mapToInt(flow::afterJumps))
        .filter(number -> !flow.isCovered(number, handler.label()))
        .forEach(reached::set);
    return reached;
  }

  /** How many compared instructions a block has, up to the last one that passes a test. */
  private int lengthThrough(Handler handler, int first, Predicate<AbstractInsnNode> test) {
    return handler.block().stream()
        .filter(number -> test.test(flow.at(number)))
        .map(number -> Arrays.binarySearch(compared, number) + 1 - first)
        .max()
        .orElse(0);
  }

  private void mark(int original, int copy) {
    inFinally.set(copy);
    if (Library.isAwait(flow.at(copy))) {
      SortedSet<Integer> copies = new TreeSet<>(copiesOf(original));
      copies.addAll(copiesOf(copy));
      copies.forEach(await -> copiesOfAwaits.put(await, copies));
    }
  }

  /** Whether {@code copy} could have been compiled from the same text as {@code original}. */
  boolean isAlike(Handler handler, int original, int copy) {
    // The locals from this slot up belong to the block, and differ from copy to copy.
    int ownSlots = flow.at(handler.start()) instanceof VarInsnNode store ? store.var : 0;
    AbstractInsnNode one = flow.at(original);
    AbstractInsnNode other = flow.at(copy);
    if (one instanceof JumpInsnNode) {
      return other instanceof JumpInsnNode; // JaCoCo inverts the conditions of some copies.
    }
    if (setsOwnLocalToConstant(original, ownSlots)) {
      // Eclipse's compiler numbers the cases of a pattern switch differently in each copy.
      return setsOwnLocalToConstant(copy, 0);
    }
    return one.getOpcode() == other.getOpcode()
        && (one instanceof VarInsnNode access
            ? access.var >= ownSlots || access.var == ((VarInsnNode) other).var
            : operandOf(one).equals(operandOf(other)));
  }

  private boolean setsOwnLocalToConstant(int number, int ownSlots) {
    int opcode = flow.at(number).getOpcode();
    return ((opcode >= Opcodes.ICONST_M1 && opcode <= Opcodes.ICONST_5) || opcode == Opcodes.BIPUSH)
        && flow.at(number + 1) instanceof VarInsnNode store
        && store.getOpcode() == Opcodes.ISTORE
        && store.var >= ownSlots;
  }

  /** The member or constant that an instruction names, if every copy must name the same. */
  private static Object operandOf(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return call.name;
    } else if (instruction instanceof LdcInsnNode load) {
      return load.cst;
    }
    return instruction instanceof FieldInsnNode access ? access.name : "";
  }
}
