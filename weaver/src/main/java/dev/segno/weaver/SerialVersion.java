package dev.segno.weaver;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.commons.SerialVersionUIDAdder;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;

/** Keeps the default {@code serialVersionUID}, which the methods that weaving adds would change. */
final class SerialVersion {
  private static final int HAS_NO_DEFAULT =
      Opcodes.ACC_INTERFACE | Opcodes.ACC_ENUM | Opcodes.ACC_RECORD;

  private SerialVersion() {}

  /** Declares today's value. Any supertype may be serializable, since the weaver reads none. */
  static void pin(ClassNode host) {
    if ((host.access & HAS_NO_DEFAULT) != 0
        || (host.superName.equals(Library.OBJECT) && host.interfaces.isEmpty())) {
      return;
    }
    host.accept(
        new SerialVersionUIDAdder(Opcodes.ASM9, null) {
          @Override
          protected void addSVUID(long value) {
            int access =
                Opcodes.ACC_PRIVATE
                    | Opcodes.ACC_STATIC
                    | Opcodes.ACC_FINAL
                    | Opcodes.ACC_SYNTHETIC;
            host.fields.add(new FieldNode(access, "serialVersionUID", "J", null, value));
          }
        });
  }
}
