package dev.segno.weaver;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** All that the weaver knows of the library: how to spot its calls, and what woven code calls. */
final class Library {
  static final String EXPR = "dev/segno/Expr";
  static final String DIRECT_PACKAGE = "dev/segno/direct/";
  static final String ACTIVATION = DIRECT_PACKAGE + "Activation";
  static final String INVOCATION = DIRECT_PACKAGE + "Invocation";
  static final String CALLEE = DIRECT_PACKAGE + "Callee";
  static final String DURABLE_ACTIVATION = DIRECT_PACKAGE + "DurableActivation";
  static final String GENERATOR = "dev/segno/generator/Generator";
  static final String ITERABLE = "java/lang/Iterable";
  static final String ITERATOR = "java/util/Iterator";
  static final String THROWABLE = "java/lang/Throwable";
  static final String OBJECT = "java/lang/Object";
  static final String OBJECT_TYPE = "Ljava/lang/Object;";

  /** Matches the classes whose methods box and unbox. */
  static final String BOXES =
      "java/lang/(Boolean|Byte|Character|Short|Integer|Long|Float|Double|Number)";

  /** Of Invocation.run: the machine, the awaited value, the state of its tries, and the levels. */
  static final String RUN_PARAMETERS = OBJECT_TYPE.repeat(3) + "I";

  /** Of Callee.call: the machine and the levels, for a result. */
  static final String CALL = "(" + OBJECT_TYPE + "I)" + OBJECT_TYPE;

  /** The same after one more object. */
  private static final String CALL_WITH = "(" + OBJECT_TYPE + CALL.substring(1);

  private static final String EXPR_TYPE = "L" + EXPR + ";";

  private static final String ITERATOR_TYPE = "L" + ITERATOR + ";";
  private static final String STARTS_LOOP = "(L" + ITERABLE + ";)" + ITERATOR_TYPE;

  private Library() {}

  static boolean calls(AbstractInsnNode instruction, String name) {
    return instruction instanceof MethodInsnNode call && call.name.equals(name);
  }

  static boolean isAwait(String owner, String name) {
    return owner.equals(EXPR) && name.equals("await");
  }

  static boolean isAwait(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call && isAwait(call.owner, call.name);
  }

  static boolean iteratesGenerator(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call
        && call.owner.equals(GENERATOR)
        && call.name.equals("iterator");
  }

  static boolean returnsExpr(String descriptor) {
    return descriptor.endsWith(")" + EXPR_TYPE);
  }

  static boolean buildsExpr(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call && returnsExpr(call.desc);
  }

  /** Whether this builds an {@code Expr} that has nothing to run. */
  static boolean buildsPlainValue(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call
        && call.owner.equals(EXPR)
        && (call.name.equals("of") || call.name.equals("unit"));
  }

  /** Whether this is a cast, boxing or unboxing. */
  static boolean converts(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return opcode == Opcodes.CHECKCAST
        || (opcode >= Opcodes.I2L && opcode <= Opcodes.I2S)
        || (instruction instanceof MethodInsnNode call
            && call.owner.matches(BOXES)
            && call.name.matches("[a-z]+Value|valueOf"));
  }

  static MethodInsnNode start() {
    return virtual("start", "()" + EXPR_TYPE);
  }

  static MethodInsnNode putOff() {
    return virtual("putOff", "()" + OBJECT_TYPE);
  }

  static MethodInsnNode site() {
    return virtual("site", "()I");
  }

  static MethodInsnNode calleeOf() {
    return invocation("calleeOf", "(" + OBJECT_TYPE + ")L" + CALLEE + ";");
  }

  static MethodInsnNode call() {
    return new MethodInsnNode(Opcodes.INVOKEINTERFACE, CALLEE, "call", CALL, true);
  }

  static MethodInsnNode mayCall() {
    return invocation("mayCall", "(" + OBJECT_TYPE + "I)Z");
  }

  static MethodInsnNode called() {
    return invocation("called", CALL_WITH);
  }

  static MethodInsnNode isLeaving() {
    return invocation("isLeaving", "(" + OBJECT_TYPE + ")Z");
  }

  static MethodInsnNode failed() {
    return invocation("failed", "(L" + THROWABLE + ";)" + OBJECT_TYPE);
  }

  static MethodInsnNode returning() {
    return invocation("returning", "(" + OBJECT_TYPE.repeat(2) + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode returningValue() {
    return invocation("returningValue", "(" + OBJECT_TYPE + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode inside() {
    return invocation("inside", "(" + OBJECT_TYPE + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode reuses() {
    return invocation("reuses", "(L" + INVOCATION + ";ZI)Z");
  }

  static MethodInsnNode finish() {
    return invocation("finish", "(" + OBJECT_TYPE.repeat(2) + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode isPending() {
    return helper("isPending", "(" + OBJECT_TYPE + ")Z");
  }

  static MethodInsnNode suspend() {
    return virtual("suspend", "(" + OBJECT_TYPE + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode suspendInTry() {
    return virtual("suspendInTry", "(" + OBJECT_TYPE.repeat(2) + "IZZ)" + OBJECT_TYPE);
  }

  static MethodInsnNode suspendInLoop() {
    return virtual("suspendInLoop", "(" + OBJECT_TYPE.repeat(2) + "IZ)" + OBJECT_TYPE);
  }

  static MethodInsnNode receive() {
    return helper("receive", "(" + OBJECT_TYPE + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode enterScopes() {
    return helper("enterScopes", "(" + OBJECT_TYPE + "I)" + OBJECT_TYPE);
  }

  static MethodInsnNode staysInScope() {
    return helper("staysInScope", "(Ljava/lang/Throwable;" + OBJECT_TYPE + "I)Z");
  }

  static MethodInsnNode unit() {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, EXPR, "unit", "()" + EXPR_TYPE, true);
  }

  static MethodInsnNode of() {
    String descriptor = "(" + OBJECT_TYPE + ")" + EXPR_TYPE;
    return new MethodInsnNode(Opcodes.INVOKESTATIC, EXPR, "of", descriptor, true);
  }

  static MethodInsnNode enterHandler() {
    return helper("enterHandler", "(" + OBJECT_TYPE + "I)" + OBJECT_TYPE);
  }

  static MethodInsnNode leaveHandler() {
    return helper("leaveHandler", "(" + OBJECT_TYPE + "I)V");
  }

  static MethodInsnNode setInCleanup() {
    return helper("setInCleanup", "(" + OBJECT_TYPE + "Z)V");
  }

  static MethodInsnNode nextTurn() {
    return loops("nextTurn", "(" + OBJECT_TYPE + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode startLoop() {
    return loops("start", STARTS_LOOP);
  }

  static MethodInsnNode startDurableLoop() {
    return new MethodInsnNode(
        Opcodes.INVOKESTATIC, DURABLE_ACTIVATION, "iterate", STARTS_LOOP, true);
  }

  static MethodInsnNode keepIterator() {
    return loops("keep", "(" + ITERATOR_TYPE + ")" + ITERATOR_TYPE);
  }

  static MethodInsnNode copyIterator() {
    return loops("copy", "(" + ITERATOR_TYPE + ")" + ITERATOR_TYPE);
  }

  static MethodInsnNode isGenerator() {
    return loops("isGenerator", "(" + ITERATOR_TYPE + ")Z");
  }

  static MethodInsnNode advance() {
    return loops("advance", CALL_WITH);
  }

  static MethodInsnNode turn() {
    return loops("turn", "(" + OBJECT_TYPE + ")" + ITERATOR_TYPE);
  }

  static MethodInsnNode enterTurn() {
    return loops("enterTurn", "(" + ITERATOR_TYPE + OBJECT_TYPE + "I)" + OBJECT_TYPE);
  }

  static MethodInsnNode hasCleanups() {
    return loops("hasCleanups", "(" + ITERATOR_TYPE + ")Z");
  }

  static MethodInsnNode hold() {
    return loops("hold", "(" + OBJECT_TYPE + ITERATOR_TYPE + ")" + OBJECT_TYPE);
  }

  static MethodInsnNode failing() {
    return loops("failing", "(L" + THROWABLE + ";" + ITERATOR_TYPE + ")" + ITERATOR_TYPE);
  }

  static MethodInsnNode close() {
    return loops("close", "(" + OBJECT_TYPE + ")" + OBJECT_TYPE);
  }

  private static MethodInsnNode loops(String name, String descriptor) {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, DIRECT_PACKAGE + "Loops", name, descriptor);
  }

  private static MethodInsnNode virtual(String name, String descriptor) {
    return new MethodInsnNode(Opcodes.INVOKEVIRTUAL, INVOCATION, name, descriptor);
  }

  private static MethodInsnNode invocation(String name, String descriptor) {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, INVOCATION, name, descriptor);
  }

  private static MethodInsnNode helper(String name, String descriptor) {
    return new MethodInsnNode(Opcodes.INVOKESTATIC, ACTIVATION, name, descriptor);
  }
}
