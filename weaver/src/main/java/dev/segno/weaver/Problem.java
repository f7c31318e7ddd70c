package dev.segno.weaver;

import org.objectweb.asm.tree.ClassNode;

/** Something that cannot be woven: where it is, and a message that ends with the fix. */
record Problem(String file, int line, String message) {
  static Problem in(ClassNode owner, int line, String message) {
    String folder = owner.name.substring(0, owner.name.lastIndexOf('/') + 1);
    return new Problem(
        owner.sourceFile == null ? owner.name + ".class" : folder + owner.sourceFile,
        line,
        message);
  }

  @Override
  public String toString() {
    String text = file + (line == Flow.NO_LINE ? "" : ":" + line) + ": " + message;
    return text.replaceAll("\\p{Cc}", "?");
  }
}
