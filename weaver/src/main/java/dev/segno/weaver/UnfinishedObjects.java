package dev.segno.weaver;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Puts off each allocation whose constructor's arguments await until they are all known, since an
 * object cannot be stored before it is constructed. A null takes its place meanwhile.
 */
final class UnfinishedObjects {
  private UnfinishedObjects() {}

  static void postpone(String owner, MethodNode method) {
    TypeStates states = new TypeStates(owner, method);
    Set<Object> postponed = new HashSet<>();
    Stream.of(method.instructions.toArray())
        .filter(Library::isAwait)
        .map(states::before)
        .flatMap(state -> Stream.concat(state.locals().stream(), state.stack().stream()))
        .filter(LabelNode.class::isInstance)
        .forEach(postponed::add);
    int firstSpare = method.maxLocals;
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (postponed.contains(node)) {
        discardAllocation(method, node);
      } else if (node instanceof FrameNode frame) {
        frame.local.replaceAll(type -> postponed.contains(type) ? Opcodes.NULL : type);
        frame.stack.replaceAll(type -> postponed.contains(type) ? Opcodes.NULL : type);
      } else if (node instanceof MethodInsnNode call && isConstructorCall(call)) {
        List<Object> stack = states.before(call).stack();
        List<Object> objects = stack.subList(0, stack.size() - Type.getArgumentCount(call.desc));
        if (postponed.contains(objects.get(objects.size() - 1))) {
          method.instructions.insertBefore(call, allocation(method, call, objects, firstSpare));
        }
      }
    }
  }

  private static boolean isConstructorCall(AbstractInsnNode node) {
    return node instanceof MethodInsnNode call && call.name.equals("<init>");
  }

  /** The NEW itself stays, because Java initializes a class before it evaluates the arguments. */
  private static void discardAllocation(MethodNode method, AbstractInsnNode label) {
    AbstractInsnNode allocation = label;
    while (allocation.getOpcode() != Opcodes.NEW) {
      allocation = allocation.getNext();
    }
    method.instructions.insert(allocation, new Code().op(Opcodes.POP, Opcodes.ACONST_NULL).list);
  }

  /** Swaps the nulls under the arguments for a new object. */
  private static InsnList allocation(
      MethodNode method, MethodInsnNode call, List<Object> objects, int firstSpare) {
    Type[] parameters = Type.getArgumentTypes(call.desc);
    int slot = firstSpare + Stream.of(parameters).mapToInt(Type::getSize).sum();
    method.maxLocals = Math.max(method.maxLocals, slot);
    Code code = new Code();
    for (int i = parameters.length - 1; i >= 0; i--) {
      slot -= parameters[i].getSize();
      code.store(parameters[i], slot);
    }
    int last = objects.size() - 1;
    TypeInsnNode allocate = new TypeInsnNode(Opcodes.NEW, call.owner);
    if (last > 0 && objects.get(last - 1).equals(objects.get(last))) {
      code.op(Opcodes.POP2).add(allocate).op(Opcodes.DUP);
    } else {
      code.op(Opcodes.POP).add(allocate);
    }
    for (Type parameter : parameters) {
      code.load(parameter, slot);
      slot += parameter.getSize();
    }
    return code.list;
  }
}
