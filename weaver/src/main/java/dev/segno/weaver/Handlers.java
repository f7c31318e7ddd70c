package dev.segno.weaver;

import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Recovers from a method's exception table the Java statements that it was compiled from. */
final class Handlers {
  private static final String THROWABLE = "java/lang/Throwable";

  /** With a call of close and one of addSuppressed, all that closing a resource is made of. */
  private static final Set<Integer> CLOSING_OPCODES =
      Set.of(
          Opcodes.ASTORE,
          Opcodes.ALOAD,
          Opcodes.CHECKCAST,
          Opcodes.IFNULL,
          Opcodes.GOTO,
          Opcodes.ATHROW);

  enum Kind {
    CATCH,
    FINALLY,
    RESOURCE,
    MONITOR
  }

  /** A handler, with the number of its first instruction and those of its whole block. */
  record Handler(Kind kind, int start, BitSet block) {
    boolean isCleanup() {
      return kind == Kind.FINALLY || kind == Kind.RESOURCE;
    }
  }

  private final ClassNode owner;
  private final MethodNode method;
  private final Flow flow;
  private final Map<LabelNode, Handler> handlers = new LinkedHashMap<>();
  private final BitSet inFinally = new BitSet();

  Handlers(ClassNode owner, MethodNode method, Flow flow) {
    this.owner = owner;
    this.method = method;
    this.flow = flow;
    method.tryCatchBlocks.forEach(
        entry -> handlers.computeIfAbsent(entry.handler, label -> classify(entry)));
    all().stream().filter(handler -> handler.kind == Kind.FINALLY).forEach(this::markCopies);
  }

  /** Eclipse's compiler has all ways out share one copy of a finally block that cannot complete. */
  static boolean isShared(TryCatchBlockNode entry, Flow flow) {
    return entry.type == null && flow.at(flow.numberOf(entry.handler)).getOpcode() == Opcodes.POP;
  }

  Collection<Handler> all() {
    return handlers.values();
  }

  Handler of(TryCatchBlockNode entry) {
    return handlers.get(entry.handler);
  }

  List<Handler> around(int number) {
    return flow.covering(number).stream().map(this::of).toList();
  }

  /** How many catch and finally blocks an instruction lies in. */
  int depth(int number) {
    return (int) all().stream().filter(handler -> handler.block.get(number)).count();
  }

  /** The types that catch clauses take at an instruction. */
  List<String> caughtAt(int number) {
    return flow.covering(number).stream()
        .filter(entry -> of(entry).kind == Kind.CATCH)
        .map(entry -> entry.type)
        .distinct()
        .toList();
  }

  /** The handlers around an instruction that take every throwable, and so run on every exit. */
  List<Handler> scopes(int number) {
    return flow.covering(number).stream()
        .filter(entry -> entry.type == null || entry.type.equals(THROWABLE))
        .map(this::of)
        .filter(handler -> handler.kind != Kind.MONITOR)
        .distinct()
        .toList();
  }

  /** Whether an await lies in any of the copies that the compiler made of a finally block. */
  boolean isInFinally(int await) {
    return inFinally.get(await);
  }

  private Handler classify(TryCatchBlockNode entry) {
    int start = flow.numberOf(entry.handler);
    BitSet block = flow.dominatedBy(start);
    if (entry.type == null) {
      if (isShared(entry, flow)) {
        block.or(flow.dominatedBy(start + 1));
      }
      return new Handler(releasesMonitor(start) ? Kind.MONITOR : Kind.FINALLY, start, block);
    }
    if (entry.type.equals(THROWABLE) && closesResource(block)) {
      return new Handler(Kind.RESOURCE, start, block);
    }
    // If the try block never completes, what follows the statement is dominated too.
    block.clear(endOfCatch(start), flow.size());
    return new Handler(Kind.CATCH, start, block);
  }

  private boolean releasesMonitor(int start) {
    int load = flow.at(start).getOpcode() == Opcodes.ASTORE ? start + 1 : start;
    return load + 1 < flow.size() && flow.at(load + 1).getOpcode() == Opcodes.MONITOREXIT;
  }

  private boolean closesResource(BitSet block) {
    return block.stream()
        .mapToObj(flow::at)
        .filter(instruction -> !CLOSING_OPCODES.contains(instruction.getOpcode()))
        .map(instruction -> instruction instanceof MethodInsnNode call ? call.name : "")
        .toList()
        .equals(List.of("close", "addSuppressed"));
  }

  /** Where the scope of a catch clause's variable ends, if the debugging tables tell. */
  private int endOfCatch(int start) {
    if (!(flow.at(start) instanceof VarInsnNode store)) {
      return flow.size();
    }
    for (LocalVariableNode variable : method.localVariables) {
      if (variable.index == store.var && flow.numberOf(variable.start) == start + 1) {
        return flow.numberOf(variable.end);
      }
    }
    // An empty block has no entry. Since Java 22, neither has one whose variable is unnamed.
    boolean isEmpty =
        (owner.version & 0xFFFF) < Opcodes.V22
            && !flow.isLive(start + 1, store.var)
            && owner.methods.stream()
                .anyMatch(any -> any.localVariables != null && !any.localVariables.isEmpty());
    return isEmpty ? start + 1 : flow.size();
  }

  /** The compiler repeats a finally block on every way out, and only its likeness shows where. */
  private void markCopies(Handler handler) {
    int first = handler.start + 1;
    int length =
        handler.block.stream().filter(i -> Library.isAwait(flow.at(i))).max().orElse(0) + 1 - first;
    int ownSlots = flow.at(handler.start) instanceof VarInsnNode store ? store.var : 0;
    for (int copy = 0; length > 0 && copy + length <= flow.size(); copy++) {
      int same = 0;
      while (same < length && isAlike(first + same, copy + same, ownSlots)) {
        same++;
      }
      if (same == length && !around(copy + length - 1).contains(handler)) {
        inFinally.set(copy, copy + length);
      }
    }
  }

  /** Locals from {@code ownSlots} up belong to the block, and differ from copy to copy. */
  private boolean isAlike(int original, int copy, int ownSlots) {
    return flow.at(original).getOpcode() == flow.at(copy).getOpcode()
        && flow.line(original) == flow.line(copy)
        && (flow.at(original) instanceof VarInsnNode access
            ? access.var >= ownSlots || access.var == ((VarInsnNode) flow.at(copy)).var
            : Objects.equals(memberName(flow.at(original)), memberName(flow.at(copy))));
  }

  private static String memberName(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return call.name;
    }
    return instruction instanceof FieldInsnNode access ? access.name : "";
  }
}
