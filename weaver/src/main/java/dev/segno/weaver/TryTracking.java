package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Makes a body report its way through its try statements, for exits other than failures. The
 * library throws such an exit into the body, so that its cleanups run. It has to know when the body
 * leaves the block that took the exit, to throw it again; and when the body enters a try, to tell a
 * jump that stays inside from one that leaves.
 *
 * <p>The report that a block is left stands at the end of the method, under exactly the handlers
 * that lie around the block. So the exit meets each of them, however the block ended.
 */
final class TryTracking {
  private final Analysis code;
  private final InsnList instructions;
  private final Flow flow;
  private final Handlers handlers;
  private final int triesSlot;

  TryTracking(Analysis code, int triesSlot) {
    this.code = code;
    this.instructions = code.method.instructions;
    this.flow = code.flow;
    this.handlers = code.handlers;
    this.triesSlot = triesSlot;
  }

  void insert() {
    if (!handlers.scopes(0).isEmpty()) {
      instructions.insert(update(new Code(), 0, Library.enterScopes()).list);
    }
    Set<Handler> awaitedScopes = new HashSet<>();
    flow.awaits().forEach(await -> awaitedScopes.addAll(handlers.scopes(await)));
    handlers.all().forEach(handler -> reportEntry(handler, awaitedScopes.contains(handler)));
    for (int number = 0; number < flow.size(); number++) {
      Edge.leaving(code, number).forEach(this::report);
    }
  }

  private void reportEntry(Handler handler, boolean mayBeKept) {
    AbstractInsnNode first = flow.at(handler.start());
    Code entry = new Code();
    if (mayBeKept) {
      long outer =
          handlers.scopes(handler.start()).stream().filter(it -> !it.equals(handler)).count();
      LabelNode run = new LabelNode();
      entry.op(Opcodes.DUP).load(triesSlot).push((int) outer).add(Library.staysInScope());
      entry.jump(Opcodes.IFEQ, run).add(Library.unit()).op(Opcodes.ARETURN);
      entry.add(run, code.states.before(first).toFrame());
    }
    update(entry, handlers.depth(handler.start()), Library.enterHandler());
    instructions.insertBefore(first, entry.list);
  }

  private void report(Edge edge) {
    Code steps = new Code();
    for (Handler block : handlers.blocksAt(edge.from)) {
      if (edge.to == Edge.OUT || !block.block().get(edge.to)) {
        reportLeaving(block, steps);
      }
    }
    boolean mayThrow = steps.list.size() > 0;
    if (edge.to != Edge.OUT) {
      reportEntering(edge, steps);
    }
    if (edge.fallsThrough() && !mayThrow) {
      instructions.insert(flow.at(edge.from), steps.list);
    } else if (steps.list.size() > 0) {
      instructions.add(new Code().line(flow.line(edge.from)).list);
      instructions.add(edge.detour(steps.list));
    }
  }

  private void reportLeaving(Handler block, Code steps) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    steps.add(start).load(triesSlot).push(handlers.depth(block.start()) - 1);
    steps.add(Library.leaveHandler(), end);
    for (TryCatchBlockNode entry : handlers.enclosing(block)) {
      code.method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, entry.handler, entry.type));
    }
  }

  private void reportEntering(Edge edge, Code steps) {
    List<Handler> scopes = handlers.scopes(edge.to);
    int kept = (int) scopes.stream().filter(handlers.scopes(edge.from)::contains).count();
    if (kept == scopes.size()) {
      return;
    }
    if (kept + 1 == scopes.size() && scopes.get(0).kind() == Handlers.Kind.LOOP) {
      update(steps.load(handlers.iteratorOf(scopes.get(0))), kept, Library.enterTurn());
    } else {
      update(steps, kept, Library.enterScopes());
    }
  }

  private Code update(Code steps, int argument, MethodInsnNode call) {
    return steps.load(triesSlot).push(argument).add(call).store(triesSlot);
  }
}
