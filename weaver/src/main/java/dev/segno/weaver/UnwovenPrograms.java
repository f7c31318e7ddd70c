package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * Warns of a method that returns an {@code Expr} and looks like direct style, but has no await. It
 * is not woven, so it means something else than the same text with one await more.
 */
final class UnwovenPrograms {
  private static final String LOOP =
      "this loop runs the generator as a nested program, because the code around it has no await()"
          + " and is not woven. The generator sees no handler, and leaving the loop early does not"
          + " close it. %s, or loop over toList() to read it all at once.";
  private static final String RETURN =
      "the returned Expr runs after this try statement has ended, because the code around it has no"
          + " await() and is not woven. No catch sees its failure, and a resource is closed by"
          + " then. %s. If the statement is meant to guard only the building of the Expr, assign"
          + " the Expr to a variable, and return that after the statement.";

  private UnwovenPrograms() {}

  static List<Problem> in(ClassNode owner, MethodNode method) throws AnalyzerException {
    if (method.tryCatchBlocks.isEmpty()
        && Stream.of(method.instructions.toArray()).noneMatch(Library::iteratesGenerator)) {
      return List.of();
    }
    Analysis code = new Analysis(owner, method);
    boolean isLambda = method.name.startsWith("lambda$");
    String mark = "Mark the method @Direct";
    List<Problem> warnings = new ArrayList<>();
    for (ForEachLoop loop : ForEachLoop.in(code)) {
      if (Library.iteratesGenerator(loop.start())) {
        String fix = isLambda ? "Use the generator's each" : mark;
        warnings.add(code.warning(code.flow.numberOf(loop.start()), LOOP.formatted(fix)));
      }
    }
    for (int result : ProtectedReturns.in(code)) {
      String fix = isLambda ? "Write return Expr.of(e.await())" : mark;
      warnings.add(code.warning(result, RETURN.formatted(fix)));
    }
    return warnings;
  }
}
