package dev.segno.weaver;

import java.util.BitSet;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Makes each further turn of a loop that awaits a step, where a cancellation can land. Otherwise a
 * loop whose awaits all lie in cleanups could never be cancelled. Entering the loop is no step.
 *
 * <pre>
 *         goto head
 * turn:   await TURN            every jump back comes here
 * head:   ...
 * </pre>
 */
final class LoopTurns {
  private LoopTurns() {}

  static void mark(ClassNode host, MethodNode method) {
    Analysis code = new Analysis(host, method);
    for (AbstractInsnNode head : possibleHeads(code.flow)) {
      List<Edge> turns = turnsOfAwaitingLoop(code, code.flow.numberOf(head));
      if (!turns.isEmpty()) {
        addStep(code, code.flow.numberOf(head), turns);
        code = new Analysis(host, method);
      }
    }
  }

  /** Eclipse's compiler puts a loop's test at the bottom, and jumps there from before the body. */
  private static List<AbstractInsnNode> possibleHeads(Flow flow) {
    SortedSet<Integer> heads = new TreeSet<>();
    for (int number = 0; number < flow.size(); number++) {
      for (LabelNode label : Flow.targets(flow.at(number))) {
        int target = flow.numberOf(label);
        if (target <= number) {
          heads.add(target);
          if (target > 0 && flow.at(target - 1).getOpcode() == Opcodes.GOTO) {
            heads.add(flow.numberOf(Flow.targets(flow.at(target - 1)).get(0)));
          }
        }
      }
    }
    return heads.stream().map(flow::at).toList();
  }

  private static List<Edge> turnsOfAwaitingLoop(Analysis code, int head) {
    Flow flow = code.flow;
    BitSet inside = flow.block(head, List.of(), any -> true);
    List<Edge> turns =
        inside.stream()
            .mapToObj(number -> Edge.leaving(code, number))
            .flatMap(List::stream)
            .filter(edge -> edge.to == head)
            .toList();
    boolean awaits =
        !turns.isEmpty()
            && flow.awaits().stream()
                .filter(inside::get)
                .map(await -> flow.reach(await, number -> number == await || number != head))
                .anyMatch(later -> turns.stream().anyMatch(turn -> later.get(turn.from)));
    return awaits ? turns : List.of();
  }

  private static void addStep(Analysis code, int number, List<Edge> turns) {
    Flow flow = code.flow;
    LabelNode turn = new LabelNode();
    LabelNode head = new LabelNode();
    // A try statement that begins with the body stays inside the loop, and one around it outside.
    for (TryCatchBlockNode entry : flow.covering(number)) {
      if (flow.numberOf(entry.start) == number
          && !turns.stream().allMatch(it -> flow.isCovered(it.from, entry.handler))) {
        entry.start = head;
      }
    }
    // An unfinished object is named by the label of its NEW, which may be the head.
    UnaryOperator<Object> moved =
        type -> type instanceof LabelNode at && flow.numberOf(at) == number ? head : type;
    for (AbstractInsnNode node : code.method.instructions) {
      if (node instanceof FrameNode frame) {
        frame.local.replaceAll(moved);
        frame.stack.replaceAll(moved);
      }
    }
    TypeState state = code.before(number);
    Code step = new Code().jump(Opcodes.GOTO, head).add(turn, state.toFrame());
    step.op(Opcodes.ACONST_NULL).add(new Await(Await.Kind.TURN)).op(Opcodes.POP);
    code.method.instructions.insertBefore(flow.at(number), step.add(head, state.toFrame()).list);
    turns.forEach(edge -> edge.redirect(turn));
  }
}
