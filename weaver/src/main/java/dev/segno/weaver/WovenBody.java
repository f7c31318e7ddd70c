package dev.segno.weaver;

import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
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
 * @param takesTries whether the state of its try statements is among the arguments that follow
 */
record WovenBody(MethodInsnNode call, List<Type> parameters, boolean takesTries) {
  static final String SUFFIX = "$woven";

  private static final String BRIDGE = "segno$resume";

  /** A method with this many slots takes about as much of the JVM stack as one level allows. */
  private static final int SLOTS_PER_LEVEL = 24;

  /** How many of the levels on the JVM stack one call of the body uses up. */
  static int levelsOf(ClassNode host, MethodNode method) {
    return (needsBridge(host, method) ? 2 : 1)
        + (method.maxLocals + method.maxStack) / SLOTS_PER_LEVEL;
  }

  private static boolean needsBridge(ClassNode host, MethodNode method) {
    return (host.access & Opcodes.ACC_INTERFACE) != 0 || (method.access & Opcodes.ACC_STATIC) == 0;
  }

  /** Moves the code of {@code method} to a new one. */
  static WovenBody moveOut(
      ClassNode host, MethodNode method, ActivationClass activation, boolean takesTries) {
    boolean inInterface = (host.access & Opcodes.ACC_INTERFACE) != 0;
    boolean needsBridge = needsBridge(host, method);
    String added = Library.OBJECT_TYPE + "I" + Library.OBJECT_TYPE.repeat(takesTries ? 2 : 1);
    int access = method.access & (Opcodes.ACC_STATIC | Opcodes.ACC_STRICT | Opcodes.ACC_SYNTHETIC);
    String parameters = method.desc.substring(1, method.desc.indexOf(')'));
    MethodNode body =
        new MethodNode(
            access | (needsBridge ? Opcodes.ACC_PRIVATE : 0),
            method.name + SUFFIX,
            "(%sL%s;%s)%s".formatted(parameters, activation.name, added, Library.OBJECT_TYPE),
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
        takesTries);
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
  private AbstractInsnNode newCall() {
    return call.clone(Map.of());
  }

  /**
   * The activation's {@code run}. The {@code arguments} push the receiver, if any, and the rest.
   */
  MethodNode runner(Code arguments) {
    Code code = arguments.load(0).load(1).load(Type.INT_TYPE, 4).load(2);
    if (takesTries) {
      code.load(3);
    }
    String descriptor = "(" + Library.RUN_PARAMETERS + ")" + Library.OBJECT_TYPE;
    return code.add(newCall())
        .op(Opcodes.ARETURN)
        .asMethod(Opcodes.ACC_PROTECTED, "run", descriptor);
  }

  /**
   * A method that runs the body from its start for an await, and gives a result. It is declared as
   * {@code Callee.call}.
   *
   * @param machine the slot of the machine, which that of the levels follows
   * @param arguments pushes the receiver, if any, and the arguments
   */
  MethodNode caller(int machine, Code arguments) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    LabelNode failed = new LabelNode();
    Code code = new Code().add(start);
    code.list.add(arguments.list);
    code.op(Opcodes.ACONST_NULL)
        .load(machine)
        .load(Type.INT_TYPE, machine + 1)
        .op(Opcodes.ACONST_NULL);
    if (takesTries) {
      code.op(Opcodes.ACONST_NULL);
    }
    code.add(newCall(), end);
    code.load(machine).load(Type.INT_TYPE, machine + 1).add(Library.called()).op(Opcodes.ARETURN);
    code.add(
        failed, new TypeState(List.of(), List.of(Library.THROWABLE)).toFrame(), Library.failed());
    MethodNode method = code.op(Opcodes.ARETURN).asMethod(Opcodes.ACC_PUBLIC, "call", Library.CALL);
    method.tryCatchBlocks.add(new TryCatchBlockNode(start, end, failed, null));
    return method;
  }
}
