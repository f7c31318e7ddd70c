package dev.segno.weaver;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The instructions that JaCoCo has added to a method, if its agent ran before the weaver's. They
 * stay in the code, but {@link Flow} skips them, so that each pass sees the compiler's own shapes.
 */
final class Probes {
  /** A probe loads the array, an index and true, and stores. */
  private static final int PROBE_LENGTH = 4;

  private final List<AbstractInsnNode> prologue = new ArrayList<>();
  private final Set<AbstractInsnNode> all = Collections.newSetFromMap(new IdentityHashMap<>());
  private int slot = -1;

  Probes(MethodNode method) {
    List<AbstractInsnNode> code =
        Stream.of(method.instructions.toArray()).filter(node -> node.getOpcode() >= 0).toList();
    if (code.isEmpty() || !fetchesArray(code.get(0))) {
      return;
    }
    for (int i = 0; i < code.size(); i++) {
      if (slot < 0) {
        prologue.add(code.get(i));
        slot = code.get(i) instanceof VarInsnNode store ? store.var : -1;
      } else if (code.get(i) instanceof VarInsnNode load && load.var == slot) {
        all.addAll(code.subList(i, i + PROBE_LENGTH));
      }
    }
    all.addAll(prologue);
  }

  private static boolean fetchesArray(AbstractInsnNode first) {
    if (first instanceof LdcInsnNode load && load.cst instanceof ConstantDynamic constant) {
      return constant.getName().equals("$jacocoData");
    }
    return first instanceof MethodInsnNode call
        && call.getOpcode() == Opcodes.INVOKESTATIC
        && call.name.equals("$jacocoInit");
  }

  boolean contains(AbstractInsnNode instruction) {
    return all.contains(instruction);
  }

  /** Puts the array of probes back into its local, so that no activation has to keep it. */
  void fetchArray(Code code) {
    prologue.forEach(instruction -> code.add(instruction.clone(Map.of())));
  }
}
