package dev.segno.weaver;

import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Recovers from a method's exception table the Java statements that it was compiled from.
 *
 * <p>A class file does not say where a catch or finally block ends. An instruction counts as part
 * of the block if it can be reached only through the handler, the statements around the block still
 * cover it, and the caught throwable is still in scope.
 */
final class Handlers {
  /** With a call of close and one of addSuppressed, all that closing a resource is made of. */
  private static final Set<Integer> CLOSING_OPCODES =
      Set.of(
          Opcodes.ASTORE,
          Opcodes.ALOAD,
          Opcodes.CHECKCAST,
          Opcodes.IFNULL,
          Opcodes.IFNONNULL,
          Opcodes.GOTO,
          Opcodes.ATHROW);

  enum Kind {
    CATCH,
    FINALLY,
    RESOURCE,
    MONITOR,
    /** Closes the generator of a for-each loop. {@link GeneratorLoops} adds these. */
    LOOP
  }

  /**
   * A handler, with the number of its first instruction and those of its whole block.
   *
   * @param mayRunOver whether the block may include code that follows its statement, because the
   *     debugging tables do not tell
   */
  record Handler(Kind kind, LabelNode label, int start, BitSet block, boolean mayRunOver) {
    boolean isCleanup() {
      return kind == Kind.FINALLY || kind == Kind.RESOURCE;
    }
  }

  private final ClassNode owner;
  private final MethodNode method;
  private final Flow flow;
  private final TypeStates states;
  private final Map<LabelNode, Handler> handlers = new LinkedHashMap<>();

  Handlers(ClassNode owner, MethodNode method, Flow flow, TypeStates states) {
    this.owner = owner;
    this.method = method;
    this.flow = flow;
    this.states = states;
    method.tryCatchBlocks.forEach(
        entry -> handlers.computeIfAbsent(entry.handler, label -> classify(entry)));
  }

  /** Eclipse's compiler has all ways out share one copy of a finally block that cannot complete. */
  static boolean isShared(TryCatchBlockNode entry, Flow flow) {
    return entry.type == null && flow.at(flow.numberOf(entry.handler)).getOpcode() == Opcodes.POP;
  }

  static boolean isMonitor(TryCatchBlockNode entry, Flow flow) {
    int start = flow.numberOf(entry.handler);
    int load = flow.at(start).getOpcode() == Opcodes.ASTORE ? start + 1 : start;
    return entry.type == null
        && load + 1 < flow.size()
        && flow.at(load + 1).getOpcode() == Opcodes.MONITOREXIT;
  }

  static boolean takesAll(TryCatchBlockNode entry) {
    return entry.type == null || entry.type.equals(Library.THROWABLE);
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

  boolean isUnderMonitor(int number) {
    return around(number).stream().anyMatch(handler -> handler.kind == Kind.MONITOR);
  }

  /** The catch and finally blocks that an instruction lies in, innermost first. */
  List<Handler> blocksAt(int number) {
    return all().stream()
        .filter(handler -> handler.block.get(number))
        .sorted(Comparator.comparingInt(handler -> handler.block.cardinality()))
        .toList();
  }

  /** How many catch and finally blocks an instruction lies in. */
  int depth(int number) {
    return blocksAt(number).size();
  }

  /** The entries of the statements that lie around a handler's block, innermost first. */
  List<TryCatchBlockNode> enclosing(Handler handler) {
    return enclosing(handler.label);
  }

  private List<TryCatchBlockNode> enclosing(LabelNode handler) {
    return flow.covering(flow.numberOf(handler)).stream()
        .filter(entry -> !entry.handler.equals(handler))
        .toList();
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
        .filter(Handlers::takesAll)
        .map(this::of)
        .filter(handler -> handler.kind != Kind.MONITOR)
        .distinct()
        .toList();
  }

  /** The slot of the iterator that a handler of the kind {@code LOOP} closes. */
  int iteratorOf(Handler loop) {
    return ((VarInsnNode) flow.at(loop.start + 1)).var;
  }

  /** Whether an instruction throws what {@code handler} has caught. */
  boolean rethrows(Handler handler, int number) {
    return flow.at(number).getOpcode() == Opcodes.ATHROW
        && flow.at(number - 1) instanceof VarInsnNode load
        && flow.at(handler.start) instanceof VarInsnNode store
        && load.var == store.var;
  }

  /** Whether every path through a cleanup ends in its own return, jump or throw. */
  boolean cannotComplete(Handler cleanup) {
    return cleanup.block().stream().noneMatch(at -> rethrows(cleanup, at))
        && !onlySuppresses(cleanup);
  }

  /** Such is the handler that Eclipse's compiler writes for a resource. It throws another local. */
  boolean onlySuppresses(Handler cleanup) {
    List<AbstractInsnNode> calls =
        cleanup.block().stream()
            .mapToObj(flow::at)
            .filter(MethodInsnNode.class::isInstance)
            .toList();
    return calls.size() == 1 && Library.calls(calls.get(0), "addSuppressed");
  }

  private Handler classify(TryCatchBlockNode entry) {
    LabelNode label = entry.handler;
    int start = flow.numberOf(label);
    int slot = flow.at(start) instanceof VarInsnNode store ? store.var : -1;
    BitSet block =
        flow.block(
            isShared(entry, flow) ? start + 1 : start,
            enclosing(label),
            at -> at == start || slot < 0 || states.before(flow.at(at)).hasLocal(slot));
    block.set(start);
    if (entry.type == null) {
      return new Handler(kindOfCleanup(entry), label, start, block, false);
    }
    if (takesAll(entry) && closesResource(block)) {
      return new Handler(Kind.RESOURCE, label, start, block, false);
    }
    // If the try block never completes, what follows the statement is reached only from here too.
    OptionalInt end = endOfCatch(start, slot);
    block.clear(end.orElse(flow.size()), flow.size());
    return new Handler(Kind.CATCH, label, start, block, end.isEmpty());
  }

  private Kind kindOfCleanup(TryCatchBlockNode entry) {
    if (isMonitor(entry, flow)) {
      return Kind.MONITOR;
    }
    return flow.at(flow.numberOf(entry.handler)).getOpcode() == Opcodes.DUP
        ? Kind.LOOP
        : Kind.FINALLY;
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
  private OptionalInt endOfCatch(int start, int slot) {
    if (slot < 0) {
      return OptionalInt.empty();
    }
    for (LocalVariableNode variable : method.localVariables) {
      if (variable.index == slot && flow.numberOf(variable.start) == start + 1) {
        return OptionalInt.of(flow.numberOf(variable.end));
      }
    }
    // An empty block has no entry. Since Java 22, neither has one whose variable is unnamed.
    boolean isEmpty =
        (owner.version & 0xFFFF) < Opcodes.V22
            && !flow.isLive(start + 1, slot)
            && hasVariableTables(owner);
    return isEmpty ? OptionalInt.of(start + 1) : OptionalInt.empty();
  }

  static boolean hasVariableTables(ClassNode owner) {
    return owner.methods.stream()
        .anyMatch(any -> any.localVariables != null && !any.localVariables.isEmpty());
  }
}
