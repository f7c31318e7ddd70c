package dev.segno.weaver;

import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * A point where a body may suspend. It takes one operand and leaves one value, and stands in the
 * code as a call only until {@link MethodWeaver} replaces it.
 */
final class Await extends MethodInsnNode {
  enum Kind {
    /** A call of {@code await} in the source. */
    WRITTEN,
    /** Runs the {@code e} of a {@code return e} inside a try statement. */
    RETURN,
    /** Takes a loop's iterator, and runs its generator, if any, up to the next element. */
    ADVANCE,
    /** Takes a loop's iterator, and runs the pending cleanups of its generator, if any. */
    CLOSE,
    /** Lets a cancellation land before the next turn of a loop. It ignores its operand. */
    TURN
  }

  final Kind kind;

  /** The constant that the source gave as a label, or null. */
  final String label;

  Await(Kind kind) {
    this(kind, null);
  }

  Await(Kind kind, String label) {
    super(
        Opcodes.INVOKESTATIC,
        Library.EXPR,
        "await",
        "(" + Library.OBJECT_TYPE + ")" + Library.OBJECT_TYPE);
    this.kind = kind;
    this.label = label;
  }

  boolean takesExpr() {
    return kind == Kind.WRITTEN || kind == Kind.RETURN;
  }
}
