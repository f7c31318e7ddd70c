package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Makes a body report its way through its try statements, for exits other than failures. The
 * library throws such an exit into the body, so that its cleanups run. It has to know when the body
 * leaves the block that took the exit, to throw it again; and when the body enters a try, to tell a
 * jump that stays inside from one that leaves.
 */
final class TryTracking {
  private final MethodNode method;
  private final Flow flow;
  private final Handlers handlers;
  private final IdentityHashMap<AbstractInsnNode, TypeState> states;
  private final int triesSlot;

  TryTracking(
      MethodNode method,
      Flow flow,
      Handlers handlers,
      IdentityHashMap<AbstractInsnNode, TypeState> states,
      int triesSlot) {
    this.method = method;
    this.flow = flow;
    this.handlers = handlers;
    this.states = states;
    this.triesSlot = triesSlot;
  }

  void insert() {
    if (!handlers.scopes(0).isEmpty()) {
      method.instructions.insert(update(new Code(), 0, Library.enterScopes()).list);
    }
    Set<Handler> awaitedScopes = new HashSet<>();
    flow.awaits().forEach(await -> awaitedScopes.addAll(handlers.scopes(await)));
    handlers.all().forEach(handler -> reportEntry(handler, awaitedScopes.contains(handler)));
    for (int number = 0; number < flow.size(); number++) {
      reportSteps(number);
    }
  }

  private void reportEntry(Handler handler, boolean mayBeKept) {
    AbstractInsnNode first = flow.at(handler.start());
    Code code = new Code();
    if (mayBeKept) {
      long outer =
          handlers.scopes(handler.start()).stream().filter(it -> !it.equals(handler)).count();
      LabelNode run = new LabelNode();
      code.op(Opcodes.DUP).load(triesSlot).push((int) outer).add(Library.staysInScope());
      code.jump(Opcodes.IFEQ, run).add(Library.unit()).op(Opcodes.ARETURN);
      code.add(run, states.get(first).toFrame());
    }
    update(code, handlers.depth(handler.start()), Library.enterHandler());
    method.instructions.insertBefore(first, code.list);
  }

  private void reportSteps(int number) {
    AbstractInsnNode instruction = flow.at(number);
    if (instruction.getOpcode() == Opcodes.ARETURN && handlers.depth(number) > 0) {
      method.instructions.insertBefore(instruction, leave(new Code(), 0).list);
    } else if (Flow.fallsThrough(instruction)) {
      method.instructions.insert(instruction, report(number, number + 1));
    }
    retarget(instruction, target -> detour(number, target));
  }

  /** The code for a step from one instruction to another, which is mostly none. */
  private InsnList report(int from, int to) {
    Code code = new Code();
    if (handlers.depth(to) < handlers.depth(from)) {
      leave(code, handlers.depth(to));
    }
    List<Handler> scopes = handlers.scopes(to);
    int kept = (int) scopes.stream().filter(handlers.scopes(from)::contains).count();
    if (kept < scopes.size()) {
      update(code, kept, Library.enterScopes());
    }
    return code.list;
  }

  /** A way to {@code target} that reports first, under the handlers outside any block it leaves. */
  private LabelNode detour(int source, LabelNode target) {
    InsnList report = report(source, flow.numberOf(target));
    if (report.size() == 0) {
      return target;
    }
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    TypeState state = states.get(flow.at(source)).withStack(stackAt(target));
    method.instructions.add(new Code().add(start, state.toFrame()).list);
    method.instructions.add(report);
    method.instructions.add(new Code().add(end).jump(Opcodes.GOTO, target).list);
    for (TryCatchBlockNode entry : flow.covering(source)) {
      if (handlers.depth(handlers.of(entry).start()) <= handlers.depth(flow.numberOf(target)) + 1) {
        method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, entry.handler, entry.type));
      }
    }
    return start;
  }

  private Code leave(Code code, int depth) {
    return code.load(triesSlot).push(depth).add(Library.leaveHandler());
  }

  private Code update(Code code, int argument, MethodInsnNode call) {
    return code.load(triesSlot).push(argument).add(call).store(triesSlot);
  }

  private static List<Object> stackAt(LabelNode target) {
    AbstractInsnNode node = target;
    while (!(node instanceof FrameNode frame)) {
      node = node.getNext();
    }
    return frame.stack;
  }

  private static void retarget(AbstractInsnNode instruction, UnaryOperator<LabelNode> change) {
    if (instruction instanceof JumpInsnNode jump) {
      jump.label = change.apply(jump.label);
    } else if (instruction instanceof TableSwitchInsnNode table) {
      table.labels.replaceAll(change);
      table.dflt = change.apply(table.dflt);
    } else if (instruction instanceof LookupSwitchInsnNode lookup) {
      lookup.labels.replaceAll(change);
      lookup.dflt = change.apply(lookup.dflt);
    }
  }
}
