package dev.segno.weaver;

import java.util.Optional;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Makes each variable of a durable method hold its declared type. After {@code List<String> names =
 * new ArrayList<>()} the verifier knows of an {@code ArrayList}, and after {@code = null} of no
 * value at all. What a pause stores and accepts must not depend on such accidents of the code
 * before it, since that code may be edited while the flow waits.
 */
final class DeclaredTypes {
  private DeclaredTypes() {}

  static void castTo(Analysis code) {
    for (int number = 1; number < code.flow.size(); number++) {
      if (code.flow.at(number) instanceof VarInsnNode store
          && store.getOpcode() == Opcodes.ASTORE) {
        int at = number;
        Optional<String> declared =
            typeOf(code.variableAt(at + 1, store.var).or(() -> code.variableAt(at, store.var)));
        boolean startsHandler = code.handlers.all().stream().anyMatch(it -> it.start() == at);
        if (declared.isPresent()
            && !startsHandler
            && !declared.get().equals(storedType(code, at))) {
          code.method.instructions.insertBefore(
              store, new TypeInsnNode(Opcodes.CHECKCAST, declared.get()));
        }
      }
    }
  }

  /** A value from another variable has that one's declared type, once this pass is done. */
  private static Object storedType(Analysis code, int store) {
    Optional<String> copied =
        code.flow.at(store - 1) instanceof VarInsnNode load && load.getOpcode() == Opcodes.ALOAD
            ? typeOf(code.variableAt(store - 1, load.var))
            : Optional.empty();
    return copied.isPresent() ? copied.get() : code.before(store).top();
  }

  private static Optional<String> typeOf(Optional<LocalVariableNode> variable) {
    return variable.map(it -> Type.getType(it.desc).getInternalName());
  }
}
