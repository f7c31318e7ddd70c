package dev.segno.weaver;

import java.util.BitSet;
import java.util.List;
import java.util.OptionalInt;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Makes each turn of a loop that awaits a step, where a cancellation can land. Otherwise a loop
 * whose awaits all lie in cleanups could never be cancelled.
 *
 * <pre>
 * head:   test; if not, goto end                  goto head
 *         await TURN                      turn:   await TURN
 *         body; goto head                 head:   body; goto turn
 * </pre>
 *
 * <p>The step follows the loop's test, as on the left, so that what the last turn acquired reaches
 * the try statement after the loop. If there is no test, or it awaits or assigns, the step lies on
 * the way back, as on the right, so that what the test acquires reaches the body.
 */
final class LoopTurns {
  private final Analysis code;
  private final Flow flow;
  private final int head;

  /** What can be reached only through the head, which includes what follows the loop. */
  private final BitSet inside;

  private final List<Edge> backEdges;

  private LoopTurns(Analysis code, AbstractInsnNode head) {
    this.code = code;
    this.flow = code.flow;
    this.head = flow.numberOf(head);
    this.inside = flow.block(this.head, List.of(), any -> true);
    this.backEdges = edgesInto(this.head, inside);
  }

  static void mark(ClassNode host, MethodNode method, List<ForEachLoop> forEachLoops) {
    Analysis code = new Analysis(host, method);
    for (AbstractInsnNode head : possibleHeads(code.flow)) {
      LoopTurns loop = new LoopTurns(code, head);
      if (loop.awaits()) {
        loop.startOfBody()
            .ifPresentOrElse(
                body -> loop.addStepBefore(body, forEachLoops), loop::addStepOnWayBack);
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

  private List<Edge> edgesInto(int target, BitSet sources) {
    return sources.stream()
        .mapToObj(number -> Edge.leaving(code, number))
        .flatMap(List::stream)
        .filter(edge -> edge.to == target)
        .toList();
  }

  private boolean awaits() {
    return !backEdges.isEmpty()
        && flow.awaits().stream().filter(inside::get).anyMatch(this::leadsBack);
  }

  private boolean leadsBack(int from) {
    return reachesBackEdge(flow.reach(from, number -> number == from || number != head));
  }

  private boolean reachesBackEdge(BitSet reached) {
    return backEdges.stream().anyMatch(edge -> reached.get(edge.from));
  }

  /** Where every turn goes on after the last branch of the test that can leave the loop. */
  private OptionalInt startOfBody() {
    OptionalInt body = OptionalInt.empty();
    for (int number = head; number < flow.size() && mayBePartOfTest(number); number++) {
      List<Integer> next = Edge.leaving(code, number).stream().map(edge -> edge.to).toList();
      List<Integer> staying =
          next.size() < 2
              ? next
              : next.stream().filter(to -> inside.get(to) && leadsBack(to)).toList();
      if (next.size() == 2 && staying.size() == 1) {
        int start = staying.get(0);
        if (start != head && !reachesBackEdge(flow.reach(head, at -> at != start))) {
          body = OptionalInt.of(start);
        }
      }
    }
    return body;
  }

  private boolean mayBePartOfTest(int number) {
    AbstractInsnNode instruction = flow.at(number);
    int opcode = instruction.getOpcode();
    boolean endsStatement =
        (opcode >= Opcodes.ISTORE && opcode <= Opcodes.POP2)
            || opcode == Opcodes.PUTFIELD
            || opcode == Opcodes.PUTSTATIC
            || (opcode >= Opcodes.TABLESWITCH && opcode <= Opcodes.RETURN)
            || opcode == Opcodes.ATHROW
            || (instruction instanceof MethodInsnNode call && call.desc.endsWith(")V"));
    return !endsStatement
        && !Library.isAwait(instruction)
        && (number == head || backEdges.stream().noneMatch(edge -> edge.from == number - 1))
        && flow.covering(number).equals(flow.covering(head));
  }

  /**
   * The step goes before the body's labels, and so outside a loop that begins there. It lies in the
   * same try statements as the test, whatever ranges cover the code that happens to precede it.
   */
  private void addStepBefore(int body, List<ForEachLoop> forEachLoops) {
    AbstractInsnNode previous = flow.at(body).getPrevious();
    while (previous.getOpcode() < 0) {
      previous = previous.getPrevious();
    }
    LabelNode turn = new LabelNode();
    LabelNode after = new LabelNode();
    Code step = new Code().add(turn, code.before(body).toFrame());
    // A generator's own yields are steps, and the element that it has just given must not be lost.
    forEachLoops.stream()
        .filter(loop -> loop.take().equals(flow.at(body)) && loop.mayBeOverGenerator())
        .forEach(
            loop -> step.load(loop.slot()).add(Library.isGenerator()).jump(Opcodes.IFNE, after));
    awaitTurn(step).add(after);
    if (!Edge.hasFrame(previous.getNext())) {
      step.add(code.before(body).toFrame());
    }
    List<Edge> entries = edgesInto(body, flow.reach(head, number -> number != body));
    code.method.instructions.insert(previous, step.list);
    ExceptionTable.coverOnlyBy(code.method, flow.covering(head), turn, after);
    entries.stream().filter(edge -> !edge.fallsThrough()).forEach(edge -> edge.redirect(turn));
  }

  private static Code awaitTurn(Code step) {
    return step.op(Opcodes.ACONST_NULL).add(new Await(Await.Kind.TURN)).op(Opcodes.POP);
  }

  private void addStepOnWayBack() {
    LabelNode turn = new LabelNode();
    LabelNode first = new LabelNode();
    // A try statement that begins with the body stays inside the loop, and one around it outside.
    for (TryCatchBlockNode entry : flow.covering(head)) {
      if (flow.numberOf(entry.start) == head
          && !backEdges.stream().allMatch(it -> flow.isCovered(it.from, entry.handler))) {
        entry.start = first;
      }
    }
    // An unfinished object is named by the label of its NEW, which may be the head.
    UnaryOperator<Object> moved =
        type -> type instanceof LabelNode at && flow.numberOf(at) == head ? first : type;
    for (AbstractInsnNode node : code.method.instructions) {
      if (node instanceof FrameNode frame) {
        frame.local.replaceAll(moved);
        frame.stack.replaceAll(moved);
      }
    }
    TypeState state = code.before(head);
    Code step = new Code().jump(Opcodes.GOTO, first).add(turn, state.toFrame());
    awaitTurn(step);
    code.method.instructions.insertBefore(flow.at(head), step.add(first, state.toFrame()).list);
    backEdges.forEach(edge -> edge.redirect(turn));
  }
}
