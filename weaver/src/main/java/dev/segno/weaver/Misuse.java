package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

/** Finds what cannot be woven, and what would compile but silently do the wrong thing. */
final class Misuse {
  private static final Pattern MEANT_TO_BE_UNUSED = Pattern.compile("(unused|ignored).*");
  private static final Pattern FLOW_NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]*");
  private static final String MOCKITO = "org/mockito/";

  private static final String DROPPED =
      "this Expr is built and dropped, so it never runs. Add .await(), or return it."
          + " To drop it on purpose, assign it to a variable named 'unused'.";
  private static final String DROPPED_BY_LAMBDA =
      "this Expr is dropped by a lambda that returns nothing, so it never runs."
          + " Use a plain loop with .await(), or Expr.forEach.";

  private final ClassNode owner;
  private final MethodNode method;
  private final Flow flow;
  private final List<Problem> problems;

  private Misuse(ClassNode owner, MethodNode method, List<Problem> problems) {
    this.owner = owner;
    this.method = method;
    this.flow = new Flow(method);
    this.problems = problems;
  }

  static List<Problem> in(ClassNode owner, MethodNode method) throws AnalyzerException {
    List<Problem> problems = new ArrayList<>();
    new Misuse(owner, method, problems).check();
    return problems;
  }

  private void check() throws AnalyzerException {
    for (int number = 0; number < flow.size(); number++) {
      if (flow.at(number) instanceof InvokeDynamicInsnNode call
          && handles(call).anyMatch(to -> Library.isAwait(to.getOwner(), to.getName()))) {
        report(
            number,
            "await cannot be a method reference. Call await() in a plain loop,"
                + " or use Expr.traverse.");
      }
    }
    if (!Library.returnsExpr(method.desc)) {
      flow.awaits().forEach(await -> report(await, whyIneligible()));
      if (Annotations.isAnnotated(method) && flow.awaits().isEmpty()) {
        reportMethod(
            "method '%s' is marked @Direct or @Durable, but does not return Expr."
                    .formatted(method.name)
                + " Make it return an Expr, or remove the annotation.");
      }
      return;
    }
    checkDrops(DROPPED);
    if (!flow.awaits().isEmpty() || Annotations.askToWeave(owner, method)) {
      checkMonitors();
      checkUnreadVariables();
      Annotations.durableName(method).ifPresent(this::checkDurable);
    }
  }

  private void checkDurable(String name) {
    if (!FLOW_NAME.matcher(name).matches()) {
      reportMethod(
          "'%s' cannot name a durable method. Begin with a letter or a digit, and use only those,"
                  .formatted(name)
              + " '.', '_' and '-'.");
    }
    if (owner.methods.stream()
        .takeWhile(other -> !other.equals(method))
        .anyMatch(other -> Annotations.durableName(other).equals(Optional.of(name)))) {
      reportMethod("another durable method is named '%s'. Rename one.".formatted(name));
    }
    if (flow.firstLine() == Flow.NO_LINE
        || (method.maxLocals > 0 && !Handlers.hasVariableTables(owner))) {
      reportMethod(
          "a stored flow holds the locals of durable method '%s' by name, but this class has no"
                  .formatted(method.name)
              + " table of them. Compile with -g.");
    }
  }

  private String whyIneligible() {
    if (method.name.startsWith("<")) {
      return "await() cannot be used in a constructor or an initializer."
          + " Move it to a static method that returns Expr.";
    }
    String type = Type.getReturnType(method.desc).getClassName();
    if (method.name.startsWith("lambda$")) {
      return "await() is in a lambda that returns %s, not Expr.".formatted(type)
          + " Use a plain loop, or pass the lambda to a method that takes an Expr from it,"
          + " such as Expr.forEach, flatMap or defer.";
    }
    return "await() is in method '%s', which returns %s, not Expr.".formatted(method.name, type)
        + " Make it return an Expr, or call run() to start a program here.";
  }

  private void checkMonitors() {
    boolean isSynchronized = (method.access & Opcodes.ACC_SYNCHRONIZED) != 0;
    if (isSynchronized && flow.awaits().isEmpty()) {
      reportMethod(
          "method '%s' cannot be both woven and synchronized, since its body runs after the call"
                  .formatted(method.name)
              + " has returned. Put a synchronized block inside it.");
    }
    for (int await : flow.awaits()) {
      if (isSynchronized
          || flow.covering(await).stream().anyMatch(entry -> Handlers.isMonitor(entry, flow))) {
        report(
            await,
            "await() cannot be used under synchronized, since the program may go on in another"
                + " thread. Move it out of the lock, or use dev.segno.fiber.Mutex.");
      }
    }
  }

  private void checkDrops(String message) throws AnalyzerException {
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

  private void checkVoidLambda(int number, Handle target) throws AnalyzerException {
    if (Library.returnsExpr(target.getDesc())) {
      report(number, DROPPED_BY_LAMBDA);
    } else if (target.getOwner().equals(owner.name) && target.getName().startsWith("lambda$")) {
      for (MethodNode lambda : owner.methods) {
        if (lambda.name.equals(target.getName()) && lambda.desc.equals(target.getDesc())) {
          new Misuse(owner, lambda, problems).checkDrops(DROPPED_BY_LAMBDA);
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
        report(number - 1, DROPPED);
      }
    }
  }

  private boolean isMeantToBeRead(int slot, int at) {
    return method.localVariables.stream()
        .filter(it -> flow.numberOf(it.start) <= at && at < flow.numberOf(it.end))
        .anyMatch(it -> it.index == slot && !MEANT_TO_BE_UNUSED.matcher(it.name).matches());
  }

  private static boolean makesVoidLambda(InvokeDynamicInsnNode call) {
    return call.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory")
        && !Type.getReturnType(call.desc).getInternalName().startsWith(MOCKITO)
        && ((Type) call.bsmArgs[0]).getReturnType().equals(Type.VOID_TYPE);
  }

  private static Stream<Handle> handles(InvokeDynamicInsnNode call) {
    return Stream.of(call.bsmArgs).filter(Handle.class::isInstance).map(Handle.class::cast);
  }

  private void reportMethod(String message) {
    problems.add(Problem.error(owner, flow.firstLine(), message));
  }

  private void report(int number, String message) {
    problems.add(Problem.error(owner, flow.line(number), message));
  }
}
