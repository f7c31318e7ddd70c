package dev.segno.weaver;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Rewrites a for-each loop that may be over a generator into code that awaits each element, and
 * closes the generator on every way out. The added awaits cost one test if it is over anything
 * else.
 *
 * <pre>
 * it = Loops.start(items);
 * while ((it = Loops.turn(await ADVANCE it)).hasNext()) {
 *   try {
 *     x = it.next(); body           // each break or return first does: await CLOSE it
 *   } catch (any t) {
 *     await CLOSE Loops.failing(t, it); throw t;
 *   }
 * }
 * </pre>
 *
 * <p>The handler and the closing code stand just before the loop. There they lie in the same try
 * statements and blocks as the loop itself.
 */
final class GeneratorLoops {
  private final Analysis code;
  private final Flow flow;
  private final InsnList instructions;
  private final ForEachLoop loop;
  private final BitSet body;

  private GeneratorLoops(Analysis code, ForEachLoop loop) {
    this.code = code;
    this.flow = code.flow;
    this.instructions = code.method.instructions;
    this.loop = loop;
    this.body = loop.body(code);
  }

  /** Rewrites all but the loop's start, and gives the added store of the iterator. */
  static AbstractInsnNode rewrite(Analysis code, ForEachLoop loop) {
    GeneratorLoops rewriter = new GeneratorLoops(code, loop);
    rewriter.addClosing();
    Code advance = new Code().add(new Await(Await.Kind.ADVANCE), Library.turn());
    AbstractInsnNode store = advance.op(Opcodes.DUP).store(loop.slot()).list.getLast();
    code.method.instructions.insert(loop.test(), advance.list);
    return store;
  }

  private void addClosing() {
    LabelNode handler = new LabelNode();
    cover(handler);

    LabelNode head = new LabelNode();
    Code closing = new Code().jump(Opcodes.GOTO, head);
    closing.add(handler, stateInHandler().toFrame());
    closing.op(Opcodes.DUP).load(loop.slot()).add(Library.failing());
    close(closing).op(Opcodes.ATHROW);
    body.stream()
        .mapToObj(number -> Edge.leaving(code, number))
        .flatMap(List::stream)
        .filter(this::leavesLoop)
        .toList()
        .forEach(exit -> closing.list.add(exit.detour(close(new Code().load(loop.slot())).list)));
    closing.add(head);
    if (!Edge.hasFrame(loop.store().getNext())) {
      closing.add(code.states.leaving(loop.store()).toFrame());
    }
    instructions.insert(loop.store(), closing.list);
  }

  /**
   * Types that hold all through the body. Those at the head will not do: Eclipse's compiler writes
   * no frame there if the body never goes round, so a local may have just the type of its value.
   */
  private TypeState stateInHandler() {
    List<Object> locals = new ArrayList<>(code.states.before(loop.test()).locals());
    for (int slot = 0; slot < locals.size(); slot++) {
      locals.set(slot, typeThroughBody(slot, locals.get(slot)));
    }
    return new TypeState(locals, List.of(Library.THROWABLE));
  }

  private Object typeThroughBody(int slot, Object atHead) {
    List<Object> types = body.stream().mapToObj(at -> code.before(at).local(slot)).toList();
    if (atHead.equals(Opcodes.TOP) || types.stream().allMatch(atHead::equals)) {
      return atHead;
    }
    // The handler ends by throwing, so only the handlers around the loop can read the local.
    return flow.covering(flow.numberOf(loop.test())).stream()
        .map(entry -> TypeState.of(Edge.frameAt(entry.handler)).local(slot))
        .filter(declared -> !declared.equals(Opcodes.TOP))
        .findFirst()
        .orElse(Opcodes.TOP);
  }

  private static Code close(Code steps) {
    return steps.add(new Await(Await.Kind.CLOSE)).op(Opcodes.POP);
  }

  private boolean leavesLoop(Edge edge) {
    return edge.to == Edge.OUT || (!body.get(edge.to) && !flow.at(edge.to).equals(loop.test()));
  }

  /** Puts the body under {@code handler}, after the body's own entries and before outer ones. */
  private void cover(LabelNode handler) {
    Set<LabelNode> outer =
        flow.covering(flow.numberOf(loop.test())).stream()
            .map(entry -> entry.handler)
            .collect(Collectors.toSet());
    List<TryCatchBlockNode> table = code.method.tryCatchBlocks;
    int place = (int) table.stream().takeWhile(entry -> !outer.contains(entry.handler)).count();
    for (int first = body.nextSetBit(0); first >= 0; ) {
      int after = body.nextClearBit(first);
      LabelNode start = new LabelNode();
      LabelNode end = new LabelNode();
      instructions.insertBefore(flow.at(first), start);
      instructions.insert(flow.at(after - 1), end);
      table.add(place++, new TryCatchBlockNode(start, end, handler, null));
      first = body.nextSetBit(after);
    }
  }
}
