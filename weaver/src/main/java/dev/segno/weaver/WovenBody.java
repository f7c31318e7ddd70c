package dev.segno.weaver;

import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Declares the method that holds woven code, in a form that other tools read rightly.
 *
 * <ul>
 *   <li>JaCoCo skips synthetic methods and bridges, so the body is neither.
 *   <li>A debugger needs {@code this}, so the body of an instance method is one too.
 *   <li>Mockito intercepts every instance method that is neither private nor a bridge, and an
 *       interface would publish any method that is not private.
 * </ul>
 *
 * <p>So the body is private, and the activation reaches it through a bridge. The body of a class's
 * static method needs none.
 *
 * @param call what the activation calls
 * @param parameters the types of the arguments that the body takes before its activation
 * @param levels how many of the levels on the JVM stack one call uses up
 */
record WovenBody(MethodInsnNode call, List<Type> parameters, int levels) {
  static final String SUFFIX = "$woven";

  private static final String BRIDGE = "segno$resume";

  /** A method with this many slots takes about as much of the JVM stack as one level allows. */
  private static final int SLOTS_PER_LEVEL = 24;

  /** Moves the code of {@code method} to a new one. */
  static WovenBody moveOut(ClassNode host, MethodNode method, ActivationClass activation) {
    boolean inInterface = (host.access & Opcodes.ACC_INTERFACE) != 0;
    boolean needsBridge = inInterface || activation.hasSelf;
    int access = method.access & (Opcodes.ACC_STATIC | Opcodes.ACC_STRICT | Opcodes.ACC_SYNTHETIC);
    String parameters = method.desc.substring(1, method.desc.indexOf(')'));
    MethodNode body =
        new MethodNode(
            access | (needsBridge ? Opcodes.ACC_PRIVATE : 0),
            method.name + SUFFIX,
            "(%sL%s;%s)%s"
                .formatted(
                    parameters, activation.name, Library.RUN_PARAMETERS, Library.OBJECT_TYPE),
            null,
            null);
    body.instructions = method.instructions;
    body.tryCatchBlocks = method.tryCatchBlocks;
    body.localVariables = method.localVariables;
    body.visibleLocalVariableAnnotations = method.visibleLocalVariableAnnotations;
    body.invisibleLocalVariableAnnotations = method.invisibleLocalVariableAnnotations;
    host.methods.add(body);
    int opcode = activation.hasSelf ? Opcodes.INVOKESPECIAL : Opcodes.INVOKESTATIC;
    MethodInsnNode call = new MethodInsnNode(opcode, host.name, body.name, body.desc, inInterface);
    return new WovenBody(
        needsBridge ? addBridge(host, call, activation.hasSelf) : call,
        List.of(Type.getArgumentTypes(method.desc)),
        (needsBridge ? 2 : 1) + (method.maxLocals + method.maxStack) / SLOTS_PER_LEVEL);
  }

  /** In an interface the bridge is static, so that no implementation or proxy inherits it. */
  private static MethodInsnNode addBridge(ClassNode host, MethodInsnNode body, boolean hasSelf) {
    String descriptor =
        body.itf && hasSelf ? "(L" + host.name + ";" + body.desc.substring(1) : body.desc;
    int access = body.itf ? Opcodes.ACC_PUBLIC | Opcodes.ACC_STATIC : Opcodes.ACC_FINAL;
    Code code = new Code();
    int slot = 0;
    if (hasSelf) {
      code.load(slot++);
    }
    for (Type parameter : Type.getArgumentTypes(body.desc)) {
      code.load(parameter, slot);
      slot += parameter.getSize();
    }
    code.add(body).op(Opcodes.ARETURN);
    host.methods.add(
        code.asMethod(access | Opcodes.ACC_SYNTHETIC | Opcodes.ACC_BRIDGE, BRIDGE, descriptor));
    int opcode = body.itf ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL;
    return new MethodInsnNode(opcode, host.name, BRIDGE, descriptor, body.itf);
  }

  /** An instruction can stand in only one list. */
  AbstractInsnNode newCall() {
    return call.clone(Map.of());
  }
}
