package dev.segno.weaver;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** Reads the annotations that ask for a method to be woven. */
final class Annotations {
  private static final String DIRECT = "Ldev/segno/direct/Direct;";
  private static final String DURABLE = "Ldev/segno/direct/Durable;";

  private Annotations() {}

  /** Whether the method itself is annotated. The compiler copies annotations to its bridges. */
  static boolean isAnnotated(MethodNode method) {
    return (method.access & Opcodes.ACC_BRIDGE) == 0
        && (find(method.invisibleAnnotations, DIRECT).isPresent()
            || durableName(method).isPresent());
  }

  static boolean askToWeave(ClassNode owner, MethodNode method) {
    return method.instructions.size() > 0
        && (method.access & Opcodes.ACC_SYNTHETIC) == 0
        && Library.returnsExpr(method.desc)
        && (isAnnotated(method) || find(owner.invisibleAnnotations, DIRECT).isPresent());
  }

  static Optional<String> durableName(MethodNode method) {
    return find(method.visibleAnnotations, DURABLE)
        .filter(found -> (method.access & Opcodes.ACC_BRIDGE) == 0)
        .map(found -> (String) found.values.get(1));
  }

  private static Optional<AnnotationNode> find(List<AnnotationNode> annotations, String type) {
    return Stream.ofNullable(annotations)
        .flatMap(List::stream)
        .filter(annotation -> Objects.equals(annotation.desc, type))
        .findFirst();
  }
}
