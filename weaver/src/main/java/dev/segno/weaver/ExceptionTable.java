package dev.segno.weaver;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Edits a method's exception table, and keeps inner handlers ahead of outer ones. */
final class ExceptionTable {
  private ExceptionTable() {}

  /** Has the handlers of {@code entries} also cover the code from {@code first} to {@code last}. */
  static void extend(
      MethodNode method,
      List<TryCatchBlockNode> entries,
      AbstractInsnNode first,
      AbstractInsnNode last) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    method.instructions.insertBefore(first, start);
    method.instructions.insert(last, end);
    for (TryCatchBlockNode entry : entries) {
      method.tryCatchBlocks.add(
          method.tryCatchBlocks.indexOf(entry) + 1,
          new TryCatchBlockNode(start, end, entry.handler, entry.type));
    }
  }

  /** Has the handlers of {@code entries}, and no others, cover the code between two labels. */
  static void coverOnlyBy(
      MethodNode method, List<TryCatchBlockNode> entries, LabelNode first, LabelNode last) {
    InsnList code = method.instructions;
    List<TryCatchBlockNode> table = new ArrayList<>();
    for (TryCatchBlockNode entry : method.tryCatchBlocks) {
      boolean covers =
          code.indexOf(entry.start) < code.indexOf(first)
              && code.indexOf(last) < code.indexOf(entry.end);
      if (covers == entries.contains(entry)) {
        table.add(entry);
      } else if (covers) {
        addUnlessEmpty(table, entry, entry.start, first);
        addUnlessEmpty(table, entry, last, entry.end);
      } else {
        table.add(entry);
        addUnlessEmpty(table, entry, first, last);
      }
    }
    method.tryCatchBlocks = table;
  }

  private static void addUnlessEmpty(
      List<TryCatchBlockNode> table, TryCatchBlockNode like, LabelNode start, LabelNode end) {
    for (AbstractInsnNode node = start; !node.equals(end); node = node.getNext()) {
      if (node.getOpcode() >= 0) {
        table.add(new TryCatchBlockNode(start, end, like.handler, like.type));
        return;
      }
    }
  }

  /**
   * Restores the ranges that javac drops because they hold only the store that begins a handler.
   * Afterwards, the entries that cover a handler's first instruction are the statements around it.
   */
  static void coverHandlers(MethodNode method) {
    Flow flow = new Flow(method);
    Set<LabelNode> seen = new HashSet<>();
    for (TryCatchBlockNode entry : List.copyOf(method.tryCatchBlocks)) {
      if (seen.add(entry.handler)
          && !reusesLocal(entry.handler, flow)
          && !wrapsFailure(entry.handler, flow)) {
        int start = flow.numberOf(entry.handler);
        List<TryCatchBlockNode> aroundTry = flow.covering(flow.numberOf(entry.start));
        List<TryCatchBlockNode> missing =
            aroundTry.subList(aroundTry.indexOf(entry) + 1, aroundTry.size()).stream()
                .filter(outer -> !isNextClause(entry, outer, flow))
                .filter(outer -> !flow.isCovered(start, outer.handler))
                .toList();
        if (!missing.isEmpty()) {
          extend(method, missing, flow.at(start), flow.at(start));
        }
      }
    }
  }

  /** Eclipse's compiler closes a resource so, and its ranges mean what they say. */
  private static boolean reusesLocal(LabelNode handler, Flow flow) {
    return flow.at(flow.numberOf(handler)) instanceof VarInsnNode store
        && TypeState.of(Edge.frameAt(handler)).hasLocal(store.var);
  }

  /** Eclipse's handler for record patterns stores nothing, and may serve several try statements. */
  private static boolean wrapsFailure(LabelNode handler, Flow flow) {
    return flow.at(flow.numberOf(handler)).getOpcode() == Opcodes.NEW;
  }

  /** Whether {@code later} is a catch clause of the same try statement as {@code entry}. */
  private static boolean isNextClause(TryCatchBlockNode entry, TryCatchBlockNode later, Flow flow) {
    return later.handler.equals(entry.handler)
        || (!Handlers.takesAll(entry)
            && later.type != null
            && flow.numberOf(later.start) == flow.numberOf(entry.start)
            && flow.numberOf(later.end) == flow.numberOf(entry.end));
  }
}
