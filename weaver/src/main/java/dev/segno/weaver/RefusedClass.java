package dev.segno.weaver;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** The agent's form of a failed build: a class whose initializer throws the class's errors. */
final class RefusedClass {
  private static final String ERROR = "java/lang/LinkageError";

  /** A constant holds 65,535 bytes, and a character takes up to three. */
  private static final int LONGEST_MESSAGE = 20_000;

  private RefusedClass() {}

  /** Gives null for a class that cannot be read, which is then left for the JVM to judge. */
  static byte @Nullable [] of(byte[] classFile, List<Problem> problems) {
    ClassNode refused = new ClassNode();
    try {
      new ClassReader(classFile).accept(refused, 0);
    } catch (RuntimeException unreadable) {
      return null;
    }
    refused.methods.removeIf(method -> method.name.equals("<clinit>"));
    refused.methods.add(initializerThatThrows(message(problems)));
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    refused.accept(writer);
    return writer.toByteArray();
  }

  private static String message(List<Problem> problems) {
    String message =
        problems.stream()
            .filter(Problem::isError)
            .map(Problem::toString)
            .collect(Collectors.joining("\n", "Direct style cannot be woven:\n", ""));
    return message.substring(0, Math.min(message.length(), LONGEST_MESSAGE));
  }

  private static MethodNode initializerThatThrows(String message) {
    MethodNode method = new MethodNode(Opcodes.ACC_STATIC, "<clinit>", "()V", null, null);
    Code code = new Code().add(new TypeInsnNode(Opcodes.NEW, ERROR)).op(Opcodes.DUP);
    code.add(new LdcInsnNode(message));
    code.add(new MethodInsnNode(Opcodes.INVOKESPECIAL, ERROR, "<init>", "(Ljava/lang/String;)V"));
    method.instructions = code.op(Opcodes.ATHROW).list;
    return method;
  }
}
