package dev.segno.weaver;

import org.objectweb.asm.tree.ClassNode;

/**
 * Something that is wrong with a class: where it is, and a message that ends with the fix.
 *
 * @param file the source file under its package's folders, or else the class file
 * @param line counted from 1, or {@link Flow#NO_LINE}
 */
record Problem(Severity severity, String file, int line, String message) {
  /** An error leaves the class unwoven, and a warning does not. */
  enum Severity {
    ERROR,
    WARNING
  }

  static Problem error(String file, String message) {
    return new Problem(Severity.ERROR, file, Flow.NO_LINE, message);
  }

  static Problem error(ClassNode owner, int line, String message) {
    return of(Severity.ERROR, owner, line, message);
  }

  static Problem warning(ClassNode owner, int line, String message) {
    return of(Severity.WARNING, owner, line, message);
  }

  static Problem of(Severity severity, ClassNode owner, int line, String message) {
    return new Problem(severity, sourceOf(owner), line, message);
  }

  private static String sourceOf(ClassNode owner) {
    String folder = owner.name.substring(0, owner.name.lastIndexOf('/') + 1);
    return owner.sourceFile == null ? owner.name + ".class" : folder + owner.sourceFile;
  }

  boolean isError() {
    return severity == Severity.ERROR;
  }

  /** The message alone, for a tool that shows the place and the severity itself. */
  String printableMessage() {
    return printable(message);
  }

  @Override
  public String toString() {
    String place = file + (line == Flow.NO_LINE ? "" : ":" + line);
    return printable(place + (isError() ? ": " : ": warning: ") + message);
  }

  private static String printable(String text) {
    return text.replaceAll("\\p{Cc}", "?");
  }
}
