package dev.segno.weaver;

import dev.segno.weaver.Problem.Severity;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** Finds each {@code Expr} that is built and never run, for want of an await or a run. */
final class DroppedPrograms {
  /** A void lambda is judged as a part of the method that it is written in. */
  private enum Place {
    PROGRAM(
        Severity.ERROR,
        "Add .await(), or return it.",
        "Use a plain loop with .await(), or Expr.forEach."),
    PLAIN_JAVA(
        Severity.WARNING, "Call run() or runAsync() on it.", "Call run() on it in the lambda.");

    final Severity severity;
    final String dropped;
    final String droppedByLambda;

    Place(Severity severity, String fix, String fixInLambda) {
      this.severity = severity;
      dropped =
          "this Expr is built and dropped, so it never runs. "
              + fix
              + " To drop it on purpose, assign it to a variable named 'unused'.";
      droppedByLambda =
          "this Expr is dropped by a lambda that returns nothing, so it never runs. " + fixInLambda;
    }
  }

  private static final Pattern MEANT_TO_BE_UNUSED = Pattern.compile("(unused|ignored).*");
  private static final String MOCKITO = "org/mockito/";

  /** A test drops an Expr on purpose in a lambda for these, as for {@code assertThrows}. */
  private static final Pattern TEST_LIBRARY = Pattern.compile("org/(junit|assertj|testng)/");

  private final ClassNode owner;
  private final MethodNode method;
  private final Place place;
  private final Flow flow;
  private final List<Problem> problems;

  private DroppedPrograms(ClassNode owner, MethodNode method, Place place, List<Problem> problems) {
    this.owner = owner;
    this.method = method;
    this.place = place;
    this.flow = new Flow(method);
    this.problems = problems;
  }

  static List<Problem> in(ClassNode owner, MethodNode method) throws AnalyzerException {
    if (method.name.startsWith("lambda$") && method.desc.endsWith(")V")) {
      return List.of();
    }
    Place place = Library.returnsExpr(method.desc) ? Place.PROGRAM : Place.PLAIN_JAVA;
    DroppedPrograms search = new DroppedPrograms(owner, method, place, new ArrayList<>());
    search.checkResults(place.dropped);
    if (ClassWeaver.needsWeaving(owner, method)) {
      search.checkUnreadVariables();
    }
    return search.problems;
  }

  private void checkResults(String message) throws AnalyzerException {
    for (int number = 0; number + 1 < flow.size(); number++) {
      if (Library.buildsExpr(flow.at(number)) && isDropped(number) && !isCallOnMockito(number)) {
        report(number, message);
      } else if (flow.at(number) instanceof InvokeDynamicInsnNode call && makesVoidLambda(call)) {
        checkVoidLambda(number, (Handle) call.bsmArgs[1]);
      }
    }
  }

  private boolean isDropped(int number) {
    int next = flow.at(number + 1).getOpcode();
    return next == Opcodes.RETURN || (next == Opcodes.POP && !isOverridden(number + 1));
  }

  /** Eclipse's compiler drops a result itself when a finally block is sure to override it. */
  private boolean isOverridden(int pop) {
    return flow.covering(pop).stream().anyMatch(entry -> Handlers.isShared(entry, flow))
        && flow.covering(pop).stream().anyMatch(entry -> flow.endsRange(pop, entry.handler));
  }

  /** In {@code verify(mock).send()} or {@code doReturn(x).when(mock).send()}, nothing is built. */
  private boolean isCallOnMockito(int number) throws AnalyzerException {
    return new Sources(owner.name, method)
        .ofReceiver((MethodInsnNode) flow.at(number)).stream()
            .anyMatch(it -> it instanceof MethodInsnNode call && call.owner.startsWith(MOCKITO));
  }

  private boolean makesVoidLambda(InvokeDynamicInsnNode call) {
    if (!call.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")
        || !((Type) call.bsmArgs[0]).getReturnType().equals(Type.VOID_TYPE)) {
      return false;
    }
    String type = Type.getReturnType(call.desc).getInternalName();
    return !type.startsWith(MOCKITO)
        && (place == Place.PROGRAM || !TEST_LIBRARY.matcher(type).lookingAt());
  }

  private void checkVoidLambda(int number, Handle target) throws AnalyzerException {
    if (Library.returnsExpr(target.getDesc())) {
      report(number, place.droppedByLambda);
    } else if (target.getOwner().equals(owner.name) && target.getName().startsWith("lambda$")) {
      for (MethodNode lambda : owner.methods) {
        if (lambda.name.equals(target.getName()) && lambda.desc.equals(target.getDesc())) {
          new DroppedPrograms(owner, lambda, place, problems).checkResults(place.droppedByLambda);
        }
      }
    }
  }

  private void checkUnreadVariables() {
    for (int number = 1; number + 1 < flow.size(); number++) {
      AbstractInsnNode source = flow.at(number - 1);
      if (flow.at(number) instanceof VarInsnNode store
          && store.getOpcode() == Opcodes.ASTORE
          && Library.buildsExpr(source)
          && !Library.buildsPlainValue(source)
          && !flow.isLive(number + 1, store.var)
          && isMeantToBeRead(store.var, number + 1)) {
        report(number - 1, place.dropped);
      }
    }
  }

  private boolean isMeantToBeRead(int slot, int at) {
    return method.localVariables.stream()
        .filter(it -> flow.numberOf(it.start) <= at && at < flow.numberOf(it.end))
        .anyMatch(it -> it.index == slot && !MEANT_TO_BE_UNUSED.matcher(it.name).matches());
  }

  private void report(int number, String message) {
    problems.add(Problem.of(place.severity, owner, flow.line(number), message));
  }
}
