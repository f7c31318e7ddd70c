package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * Turns each {@code return e} inside a try statement into {@code return Expr.of(e.await())}, since
 * a tail call would run {@code e} after the statement had ended. The compilers have four shapes:
 *
 * <pre>
 * catch clauses only:                 [ e ] return
 * a cleanup:                          [ e; store ] cleanup; load; return
 * a resource, in Eclipse's compiler:  [ e ] close; return
 * a cleanup that cannot complete:     [ e; store or pop ] cleanup
 * </pre>
 */
final class ProtectedReturns {
  private static final String UNDER_MONITOR =
      "this returns an Expr from inside both a try and synchronized, where it cannot be awaited."
          + " Assign it to a variable, and return that after the synchronized block.";

  private final Analysis code;
  private final Flow flow;
  private final Handlers handlers;
  private final Sources sources;
  private final List<Problem> problems;

  /** The instructions that take such a result, each with the entries that must cover its await. */
  private final SortedMap<Integer, List<TryCatchBlockNode>> found = new TreeMap<>();

  private ProtectedReturns(Analysis code, List<Problem> problems) throws AnalyzerException {
    this.code = code;
    this.flow = code.flow;
    this.handlers = code.handlers;
    this.sources = new Sources(code.host.name, code.method);
    this.problems = problems;
  }

  static void await(Analysis code, List<Problem> problems) throws AnalyzerException {
    if (!code.handlers.all().isEmpty()) {
      new ProtectedReturns(code, problems).rewrite();
    }
  }

  /** The last instruction of each such {@code e}, unless it is sure to have nothing to run. */
  static List<Integer> in(Analysis code) throws AnalyzerException {
    ProtectedReturns returns = new ProtectedReturns(code, new ArrayList<>());
    returns.find();
    return returns.found.keySet().stream().map(taker -> taker - 1).toList();
  }

  private void find() {
    for (int number = 0; number < flow.size(); number++) {
      if (flow.at(number).getOpcode() == Opcodes.ARETURN) {
        inspectReturn(number);
      } else if (dropsOverriddenResult(number)) {
        add(number, number, List.of());
      }
    }
  }

  private void rewrite() {
    find();
    found.forEach(
        (number, entries) -> {
          Await await = new Await(Await.Kind.RETURN);
          AbstractInsnNode wrap = Library.of();
          code.method.instructions.insertBefore(flow.at(number), new Code().add(await, wrap).list);
          ExceptionTable.extend(code.method, entries, await, wrap);
        });
  }

  private void inspectReturn(int number) {
    List<Integer> results =
        sources.ofOperand(flow.at(number), 0).stream().map(flow::numberOf).sorted().toList();
    if (results.isEmpty()) {
      return;
    }
    int first = results.get(0);
    if (results.size() == 1 && flow.at(first).getOpcode() == Opcodes.ALOAD) {
      List<Integer> stores =
          sourcesOf(flow.at(first)).stream()
              .filter(store -> !store.equals(Sources.PARAMETER))
              .map(flow::numberOf)
              .filter(store -> keepsResultDuringCleanup(store, number))
              .toList();
      if (!stores.isEmpty()) {
        stores.forEach(store -> add(store, store, List.of()));
        return;
      }
    }
    // A try that lies inside the expression, in an arm of a switch, covers only some results.
    List<TryCatchBlockNode> entries =
        flow.covering(first).stream()
            .filter(entry -> handlers.of(entry).kind() != Handlers.Kind.MONITOR)
            .filter(entry -> results.stream().allMatch(it -> flow.isCovered(it, entry.handler)))
            .toList();
    if (!entries.isEmpty()) {
      int taker = results.get(results.size() - 1) + 1;
      while (taker < number && flow.isCovered(taker, entries.get(0).handler)) {
        taker++;
      }
      add(taker, first, entries);
    }
  }

  private void add(int taker, int place, List<TryCatchBlockNode> entries) {
    if (isPlain(flow.at(taker))) {
      return;
    }
    if (handlers.isUnderMonitor(place)) {
      problems.add(code.error(place, UNDER_MONITOR));
    } else {
      found.put(taker, entries);
    }
  }

  /** A return that comes before the cleanup's handler is still within the statement. */
  private boolean keepsResultDuringCleanup(int store, int returnAt) {
    int slot = ((VarInsnNode) flow.at(store)).var;
    return code.variableAt(store + 1, slot).isEmpty()
        && handlers.around(store).stream()
            .anyMatch(
                it -> it.isCleanup() && returnAt < it.start() && !flow.isLive(it.start(), slot));
  }

  private boolean dropsOverriddenResult(int number) {
    AbstractInsnNode instruction = flow.at(number);
    boolean drops =
        instruction.getOpcode() == Opcodes.POP
            || (instruction instanceof VarInsnNode store
                && store.getOpcode() == Opcodes.ASTORE
                && !flow.isLive(number + 1, store.var)
                && code.variableAt(number + 1, store.var).isEmpty());
    if (!drops || !code.before(number).top().equals(Library.EXPR)) {
      return false;
    }
    List<Handler> cleanups = handlers.around(number).stream().filter(Handler::isCleanup).toList();
    return cleanups.stream().anyMatch(handlers::cannotComplete)
        && flow.endsRange(number, cleanups.get(0).label());
  }

  /** Whether the operand of this instruction is sure to have nothing to run. */
  private boolean isPlain(AbstractInsnNode taker) {
    Set<AbstractInsnNode> seen = new HashSet<>(sources.ofOperand(taker, 0));
    Deque<AbstractInsnNode> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      AbstractInsnNode source = pending.pop();
      if (onlyPassesOn(source)) {
        sourcesOf(source).stream().filter(seen::add).forEach(pending::push);
      } else if (!Library.buildsPlainValue(source) && source.getOpcode() != Opcodes.ACONST_NULL) {
        return false;
      }
    }
    return true;
  }

  private static boolean onlyPassesOn(AbstractInsnNode instruction) {
    return switch (instruction.getOpcode()) {
      case Opcodes.ALOAD, Opcodes.ASTORE, Opcodes.CHECKCAST, Opcodes.DUP -> true;
      default -> false;
    };
  }

  private Set<AbstractInsnNode> sourcesOf(AbstractInsnNode instruction) {
    return instruction.getOpcode() == Opcodes.ALOAD
        ? sources.ofLocal(instruction, ((VarInsnNode) instruction).var)
        : sources.ofOperand(instruction, 0);
  }
}
