package dev.segno.weaver;

import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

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
    Code code = new Code().loadArguments(hasSelf, body.desc);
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

  /**
   * A method that runs the body from its start for an await, and gives a result. It is declared as
   * {@code Invocation.call}.
   *
   * @param locals the types of the slots that {@code putOff} reads
   * @param machine the slot of the machine, which that of the levels follows
   * @param arguments pushes the receiver, if any, and the arguments
   * @param putOff pushes the same call as a program, for when it may not run on the JVM stack
   */
  MethodNode caller(List<Object> locals, int machine, Code arguments, Code putOff) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    LabelNode refused = new LabelNode();
    LabelNode failed = new LabelNode();
    Code code = new Code().add(new IincInsnNode(machine + 1, -levels));
    code.load(machine).load(Type.INT_TYPE, machine + 1).add(Library.mayCall());
    code.jump(Opcodes.IFEQ, refused).add(start).list.add(arguments.list);
    code.op(Opcodes.ACONST_NULL).load(machine).op(Opcodes.ACONST_NULL, Opcodes.ACONST_NULL);
    code.load(Type.INT_TYPE, machine + 1).add(newCall(), end);
    code.load(machine).load(Type.INT_TYPE, machine + 1).add(Library.called()).op(Opcodes.ARETURN);
    TypeState state = new TypeState(locals, List.of());
    code.add(failed, state.pushed(Library.THROWABLE).toFrame(), Library.failed());
    code.op(Opcodes.ARETURN).add(refused, state.toFrame()).list.add(putOff.list);
    MethodNode method = code.op(Opcodes.ARETURN).asMethod(Opcodes.ACC_PUBLIC, "call", Library.CALL);
    method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, failed, null));
    return method;
  }
}
