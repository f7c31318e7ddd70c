package dev.segno.weaver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Splits a method that awaits into a stub, a body that can be entered at each await, and the class
 * of its activations. The body is the original code, with its own slots, lines and frames.
 *
 * <pre>
 * Expr m(args) { return new M(site 0, args).start(); }
 *
 * Object m$woven(M saved, machine, value, tries) {
 *   switch (saved.site) { case 0: restore; goto start; case 1: restore; goto resume1; }
 *   start: ...
 *   value = attempt(expr, machine);      // was expr.await()
 *   if (isPending(value)) return new M(site 1, live locals).suspend(value, machine);
 *   resume1: ...
 * }
 * </pre>
 */
final class MethodWeaver {
  /** The receiver, the activation and the parameters of Activation.run. */
  private static final int PARAMETER_SLOTS = 5;

  private final ClassNode host;
  private final MethodNode method;
  private final boolean hasSelf;
  private final ActivationClass activation;
  private final Flow flow;
  private final Handlers handlers;
  private final IdentityHashMap<AbstractInsnNode, TypeState> states;
  private final List<Integer> awaits;
  private final boolean seesExits;

  // These lie above the method's own slots. Only the first two outlive the code that sets them.
  private final int machineSlot;
  private final int triesSlot;
  private final int valueSlot;
  private final int activationSlot;

  private final List<LabelNode> cases = new ArrayList<>();
  private final Code restores = new Code();

  private MethodWeaver(ClassNode host, MethodNode method, int number) {
    this.host = host;
    this.method = method;
    hasSelf = (method.access & Opcodes.ACC_STATIC) == 0;
    activation = new ActivationClass(host, method, number);
    states = TypeState.before(any -> true, host.name, method);
    flow = new Flow(method);
    handlers = new Handlers(host, method, flow);
    awaits = flow.awaits();
    seesExits = awaits.stream().anyMatch(await -> !handlers.scopes(await).isEmpty());
    machineSlot = Math.max(method.maxLocals, PARAMETER_SLOTS);
    triesSlot = machineSlot + 1;
    valueSlot = machineSlot + 2;
    activationSlot = machineSlot + 3;
  }

  /** Changes {@code method} and {@code host}, and gives the class of the method's activations. */
  static ClassNode weave(ClassNode host, MethodNode method, int number) {
    dropArgumentsOfAwaits(method);
    UnfinishedObjects.postpone(host.name, method);
    return new MethodWeaver(host, method, number).weave();
  }

  /** A declared exception is for the compiler, and a label is for the table of a durable method. */
  private static void dropArgumentsOfAwaits(MethodNode method) {
    for (AbstractInsnNode node : method.instructions.toArray()) {
      if (node instanceof MethodInsnNode call
          && Library.isAwait(call)
          && !call.desc.startsWith("()")) {
        method.instructions.insertBefore(call, new Code().op(Opcodes.POP).list);
        call.desc = "()" + Library.OBJECT_TYPE;
      }
    }
  }

  private ClassNode weave() {
    if (seesExits) {
      new TryTracking(method, flow, handlers, states, triesSlot).insert();
    }
    TypeState initial = states.get(flow.at(0));
    SavedState arguments = savedAt(0, initial);
    LabelNode start = new LabelNode();
    if (!startsWithFrame()) {
      method.instructions.insert(initial.toFrame());
    }
    method.instructions.insert(start);
    activation.addSite(flow.line(0), List.of());
    addCase(arguments).jump(Opcodes.GOTO, start);
    awaits.forEach(this::weaveAwait);
    addOwnLocalsToFrames();
    method.instructions.insert(dispatch());

    MethodInsnNode bodyCall = moveCodeToBody();
    writeStub(arguments, initial.locals().size());
    return activation.build(bodyCall);
  }

  private boolean startsWithFrame() {
    AbstractInsnNode node = method.instructions.getFirst();
    while (node.getOpcode() < 0 && !(node instanceof FrameNode)) {
      node = node.getNext();
    }
    return node instanceof FrameNode;
  }

  private SavedState savedAt(int number, TypeState state) {
    return new SavedState(activation, state, hasSelf, slot -> flow.isLive(number, slot));
  }

  private void weaveAwait(int number) {
    AbstractInsnNode await = flow.at(number);
    TypeState before = states.get(await);
    List<Object> stack = new ArrayList<>(before.stack());
    stack.remove(stack.size() - 1);
    SavedState saved = savedAt(number, before.withStack(List.copyOf(stack)));
    int site = activation.addSite(flow.line(number), handlers.caughtAt(number));
    boolean catches = !handlers.caughtAt(number).isEmpty();
    boolean inFinally = handlers.isInFinally(number);
    int scopes = handlers.scopes(number).size();
    boolean inTry = catches || inFinally || scopes > 0 || (seesExits && handlers.depth(number) > 0);
    LabelNode resume = new LabelNode();

    Code code = new Code();
    // In a cleanup, no step may be taken before the shield against cancellation is up.
    if (!inFinally) {
      code.load(machineSlot).add(Library.attempt()).op(Opcodes.DUP).add(Library.isPending());
      code.jump(Opcodes.IFEQ, resume);
    }
    code.store(valueSlot);
    allocate(code, site, !inTry);
    saved.save(code, activationSlot);
    code.load(activationSlot).load(valueSlot).load(machineSlot);
    if (inTry) {
      code.load(triesSlot).push(scopes).push(catches ? 1 : 0).push(inFinally ? 1 : 0);
      code.add(Library.suspendInTry());
    } else {
      code.add(Library.suspend());
    }
    stack.add(Library.OBJECT);
    code.op(Opcodes.ARETURN).add(resume, before.withStack(stack).toFrame());
    // The NOP keeps this frame apart from one that the next instruction may have.
    if (inTry) {
      code.add(Library.receive());
    } else {
      code.op(Opcodes.NOP);
    }
    method.instructions.insertBefore(await, code.list);
    method.instructions.remove(await);
    addCase(saved).load(valueSlot).jump(Opcodes.GOTO, resume);
  }

  private void allocate(Code code, int site, boolean onMachine) {
    code.add(new TypeInsnNode(Opcodes.NEW, activation.name)).op(Opcodes.DUP);
    if (onMachine) {
      code.load(machineSlot);
    } else {
      code.op(Opcodes.ACONST_NULL);
    }
    code.push(site).add(activation.constructorCall()).store(activationSlot);
  }

  private Code addCase(SavedState saved) {
    LabelNode label = new LabelNode();
    cases.add(label);
    List<Object> locals = withOwnLocals(hasSelf ? List.of(host.name) : List.of());
    Collections.addAll(locals, Library.OBJECT, activation.name);
    restores.add(label, new TypeState(locals, List.of()).toFrame());
    saved.restore(restores, activationSlot);
    return restores;
  }

  private List<Object> withOwnLocals(List<Object> slots) {
    List<Object> all = new ArrayList<>(slots);
    all.addAll(Collections.nCopies(machineSlot - slots.size(), Opcodes.TOP));
    Collections.addAll(all, Library.OBJECT, Library.OBJECT);
    return all;
  }

  private void addOwnLocalsToFrames() {
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode frame) {
        List<Object> locals = withOwnLocals(TypeState.of(frame).locals());
        frame.local = new TypeState(locals, frame.stack).toFrame().local;
      }
    }
  }

  private InsnList dispatch() {
    Code code = new Code();
    int parameter = hasSelf ? 1 : 0;
    for (int slot : new int[] {activationSlot, machineSlot, valueSlot, triesSlot}) {
      code.load(parameter++).store(slot);
    }
    LabelNode[] labels = cases.toArray(LabelNode[]::new);
    code.load(activationSlot).add(activation.site.get());
    code.add(new TableSwitchInsnNode(0, labels.length - 1, labels[0], labels));
    code.list.add(restores.list);
    return code.list;
  }

  /**
   * The activation's class must reach the body. In an interface that makes it public, so there it
   * is static, with the receiver as a parameter, and no implementation or proxy inherits it.
   */
  private MethodInsnNode moveCodeToBody() {
    boolean inInterface = (host.access & Opcodes.ACC_INTERFACE) != 0;
    boolean isStatic = inInterface || !hasSelf;
    int access = Opcodes.ACC_SYNTHETIC | (method.access & Opcodes.ACC_STRICT);
    access |= (isStatic ? Opcodes.ACC_STATIC : 0) | (inInterface ? Opcodes.ACC_PUBLIC : 0);
    String receiver = isStatic && hasSelf ? "L" + host.name + ";" : "";
    String descriptor =
        "(%sL%s;%s)%s"
            .formatted(receiver, activation.name, Library.RUN_PARAMETERS, Library.OBJECT_TYPE);
    MethodNode body = new MethodNode(access, method.name + "$woven", descriptor, null, null);
    body.instructions = method.instructions;
    body.tryCatchBlocks = method.tryCatchBlocks;
    body.localVariables = method.localVariables;
    body.visibleLocalVariableAnnotations = method.visibleLocalVariableAnnotations;
    body.invisibleLocalVariableAnnotations = method.invisibleLocalVariableAnnotations;
    host.methods.add(body);
    int opcode = isStatic ? Opcodes.INVOKESTATIC : Opcodes.INVOKEVIRTUAL;
    return new MethodInsnNode(opcode, host.name, body.name, descriptor, inInterface);
  }

  private void writeStub(SavedState arguments, int parameterSlots) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    Code code = new Code().add(start);
    allocate(code, 0, false);
    arguments.save(code, activationSlot);
    code.load(activationSlot).add(Library.start()).op(Opcodes.ARETURN).add(end);
    method.instructions = code.list;
    method.tryCatchBlocks = List.of();
    method.visibleLocalVariableAnnotations = null;
    method.invisibleLocalVariableAnnotations = null;
    // Some frameworks read the names of parameters from this table.
    method.localVariables =
        method.localVariables.stream()
            .filter(each -> each.index < parameterSlots && flow.numberOf(each.start) == 0)
            .map(it -> new LocalVariableNode(it.name, it.desc, it.signature, start, end, it.index))
            .toList();
  }
}
