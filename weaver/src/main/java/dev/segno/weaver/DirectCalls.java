package dev.segno.weaver;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Lets {@code m(args).await()} call the body of {@code m} without building its program, if that is
 * a static or private woven method of the same class. The JIT mostly drops the program by itself,
 * but not in a recursion, where it stops inlining.
 */
final class DirectCalls {
  private final ClassNode host;
  private final List<MethodNode> woven;

  private final Map<MethodNode, WovenBody> bodies = new HashMap<>();

  /** The methods that are called in this way, each with one of the calls that were replaced. */
  private final Map<MethodNode, MethodInsnNode> called = new LinkedHashMap<>();

  DirectCalls(ClassNode host, List<MethodNode> woven) {
    this.host = host;
    this.woven = woven;
  }

  void register(MethodNode method, WovenBody body) {
    bodies.put(method, body);
  }

  /**
   * Removes the call that builds the operand of {@code await}, if it can be made directly. The call
   * that this gives takes the same arguments, the machine and the levels, and gives a result.
   */
  Optional<MethodInsnNode> takeCallBefore(Await await, MethodNode caller) {
    AbstractInsnNode previous = Edge.onlyPredecessor(await);
    if (!(previous instanceof MethodInsnNode call) || !call.owner.equals(host.name)) {
      return Optional.empty();
    }
    for (MethodNode method : woven) {
      boolean isKnown = (method.access & (Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE)) != 0;
      if (isKnown && method.name.equals(call.name) && method.desc.equals(call.desc)) {
        caller.instructions.remove(call);
        called.put(method, call);
        return Optional.of(entryFor(call));
      }
    }
    return Optional.empty();
  }

  private static MethodInsnNode entryFor(MethodInsnNode call) {
    String parameters = call.desc.substring(0, call.desc.indexOf(')'));
    String descriptor = parameters + Library.OBJECT_TYPE + "I)" + Library.OBJECT_TYPE;
    return new MethodInsnNode(
        call.getOpcode(), call.owner, call.name + "$call", descriptor, call.itf);
  }

  /** Adds the methods that those calls go to, once every body exists. */
  void addEntries() {
    called.forEach((method, call) -> host.methods.add(entry(method, call)));
  }

  private MethodNode entry(MethodNode method, MethodInsnNode original) {
    boolean hasSelf = (method.access & Opcodes.ACC_STATIC) == 0;
    MethodInsnNode entry = entryFor(original);
    int machine = (Type.getArgumentsAndReturnSizes(method.desc) >> 2) - (hasSelf ? 0 : 1);
    MethodNode node =
        bodies.get(method).caller(machine, new Code().loadArguments(hasSelf, method.desc));
    node.access =
        Opcodes.ACC_PRIVATE | Opcodes.ACC_SYNTHETIC | (method.access & Opcodes.ACC_STATIC);
    node.name = entry.name;
    node.desc = entry.desc;
    return node;
  }
}
