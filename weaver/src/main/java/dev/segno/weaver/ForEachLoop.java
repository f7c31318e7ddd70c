package dev.segno.weaver;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * A for-each loop over an {@code Iterable}. It names its parts by their nodes, so it stays valid
 * while the method is edited. Without debugging tables, a written loop of this very shape counts.
 *
 * <pre>
 *         items.iterator()          start
 *         store it                  store
 * head:   load it; hasNext()        test
 *         if not, goto end
 *         load it; next()           take
 *         body; goto head
 * </pre>
 */
record ForEachLoop(
    MethodInsnNode start, VarInsnNode store, AbstractInsnNode test, AbstractInsnNode take) {

  /** The loops of a method, outer ones first. */
  static List<ForEachLoop> in(Analysis code) throws AnalyzerException {
    Flow flow = code.flow;
    List<ForEachLoop> loops = new ArrayList<>();
    Sources sources = null;
    for (int number = 0; number + 2 < flow.size(); number++) {
      if (flow.at(number) instanceof MethodInsnNode call
          && call.name.equals("iterator")
          && call.desc.startsWith("()L")
          && call.getOpcode() != Opcodes.INVOKESTATIC
          && flow.at(number + 1) instanceof VarInsnNode store
          && store.getOpcode() == Opcodes.ASTORE
          && code.variableAt(number + 2, store.var).isEmpty()) {
        sources = sources == null ? new Sources(code.host.name, code.method) : sources;
        match(code, sources, call, store).ifPresent(loops::add);
      }
    }
    return loops;
  }

  private static Optional<ForEachLoop> match(
      Analysis code, Sources sources, MethodInsnNode start, VarInsnNode store) {
    Flow flow = code.flow;
    List<Integer> loads =
        IntStream.range(0, flow.size())
            .filter(at -> flow.at(at) instanceof VarInsnNode load && load.var == store.var)
            .filter(at -> flow.at(at).getOpcode() == Opcodes.ALOAD)
            .filter(at -> sources.ofLocal(flow.at(at), store.var).contains(store))
            .boxed()
            .toList();
    int test = loadFor("hasNext", loads, flow);
    int take = loadFor("next", loads, flow);
    if (loads.size() != 2
        || test < 0
        || take < 0
        || sources.ofLocal(flow.at(test), store.var).size() != 1
        || flow.afterJumps(flow.numberOf(store) + 1) != test
        || !(flow.at(test + 2) instanceof JumpInsnNode branch)
        || (flow.afterJumps(test + 3) != take
            && flow.afterJumps(flow.numberOf(branch.label)) != take)) {
      return Optional.empty();
    }
    return Optional.of(new ForEachLoop(start, store, flow.at(test), flow.at(take)));
  }

  private static int loadFor(String name, List<Integer> loads, Flow flow) {
    return loads.stream().filter(at -> Library.calls(flow.at(at + 1), name)).findFirst().orElse(-1);
  }

  int slot() {
    return store.var;
  }

  /** The instructions of one turn, from taking the element to the end of the body's text. */
  BitSet body(Analysis code) {
    Flow flow = code.flow;
    return flow.block(
        flow.numberOf(take),
        flow.covering(flow.numberOf(test)),
        number -> code.before(number).hasLocal(slot()));
  }

  boolean awaitsInBody(Analysis code) {
    return code.flow.awaits().stream().anyMatch(body(code)::get);
  }

  /** The class {@code Generator} is final, and {@code Iterable} is its only interface. */
  boolean mayBeOverGenerator() {
    return start.owner.equals(Library.GENERATOR) || start.owner.equals(Library.ITERABLE);
  }
}
