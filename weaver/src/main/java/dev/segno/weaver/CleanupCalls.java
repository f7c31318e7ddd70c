package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Tells the machine when a body calls Java code from a finally block, or closes a resource, so that
 * a program which that code runs is not cancelled. The flag is up only during each such call, so it
 * is down whenever the body suspends or returns. If the call throws, whoever catches takes it down.
 */
final class CleanupCalls {
  private final Flow flow;
  private final Handlers handlers;
  private final InsnList instructions;
  private final int machineSlot;

  CleanupCalls(Analysis code, int machineSlot) {
    this.flow = code.flow;
    this.handlers = code.handlers;
    this.instructions = code.method.instructions;
    this.machineSlot = machineSlot;
  }

  void mark(FinallyCopies finallyCopies) {
    Set<Integer> resources =
        handlers.all().stream()
            .filter(Handler::isCleanup)
            .flatMap(handler -> handler.block().stream().boxed())
            .map(this::closedLocal)
            .filter(slot -> slot >= 0)
            .collect(Collectors.toSet());
    Set<Handler> catchers = new HashSet<>();
    for (int number = 0; number < flow.size(); number++) {
      AbstractInsnNode call = flow.at(number);
      if ((finallyCopies.contains(number) && mayRunAProgram(call))
          || resources.contains(closedLocal(number))) {
        instructions.insertBefore(call, flag(true));
        instructions.insert(call, flag(false));
        catchers.addAll(handlers.around(number));
      }
    }
    catchers.forEach(handler -> instructions.insert(Edge.frameAt(handler.label()), flag(false)));
  }

  private static boolean mayRunAProgram(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call
        && !Library.isAwait(call)
        && !Library.buildsPlainValue(call)
        && !call.owner.startsWith(Library.DIRECT_PACKAGE)
        && !call.owner.matches(Library.BOXES);
  }

  /** The slot of the local that this instruction closes, or -1. */
  private int closedLocal(int number) {
    if (!(flow.at(number) instanceof MethodInsnNode call)
        || call.getOpcode() == Opcodes.INVOKESTATIC
        || !(call.name + call.desc).equals("close()V")) {
      return -1;
    }
    int load = flow.at(number - 1).getOpcode() == Opcodes.CHECKCAST ? number - 2 : number - 1;
    return flow.at(load) instanceof VarInsnNode local ? local.var : -1;
  }

  private InsnList flag(boolean isUp) {
    return new Code().load(machineSlot).push(isUp ? 1 : 0).add(Library.setInCleanup()).list;
  }
}
