package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** Finds what cannot be woven, and what would compile but silently do the wrong thing. */
final class Misuse {
  private static final Pattern MEANT_TO_BE_UNUSED = Pattern.compile("(unused|ignored).*");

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
        String message =
            "method '%s' is marked @Direct or @Durable, but does not return Expr."
                + " Make it return an Expr, or remove the annotation.";
        problems.add(Problem.error(owner, flow.firstLine(), message.formatted(method.name)));
      }
      return;
    }
    checkDrops(DROPPED);
    if (!flow.awaits().isEmpty()) {
      Handlers handlers = new Handlers(owner, method, flow);
      checkMonitors(handlers);
      checkUnreadVariables();
      for (int number : ProtectedReturns.in(owner, method, flow, handlers)) {
        report(
            number,
            "this returns an Expr from inside a try, so it would run after the try has ended."
                + " Write: return Expr.of(e.await());");
      }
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

  private void checkMonitors(Handlers handlers) {
    for (int await : flow.awaits()) {
      if ((method.access & Opcodes.ACC_SYNCHRONIZED) != 0
          || handlers.around(await).stream().anyMatch(it -> it.kind() == Handlers.Kind.MONITOR)) {
        report(
            await,
            "await() cannot be used under synchronized, since the program may go on in another"
                + " thread. Move it out of the lock, or use dev.segno.fiber.Mutex.");
      }
    }
  }

  private void checkDrops(String message) {
    for (int number = 0; number + 1 < flow.size(); number++) {
      if (Library.buildsExpr(flow.at(number)) && isDropped(number)) {
        report(number, message);
      } else if (flow.at(number) instanceof InvokeDynamicInsnNode call && makesVoidLambda(call)) {
        checkVoidLambda(number, (Handle) call.bsmArgs[1]);
      }
    }
  }

  private boolean isDropped(int number) {
    // Eclipse's compiler drops a result itself when a finally block is sure to override it.
    boolean overridden =
        Library.buildsPlainValue(flow.at(number))
            && flow.covering(number).stream().anyMatch(entry -> Handlers.isShared(entry, flow));
    int next = flow.at(number + 1).getOpcode();
    return !overridden && (next == Opcodes.POP || next == Opcodes.RETURN);
  }

  private void checkVoidLambda(int number, Handle target) {
    if (Library.returnsExpr(target.getDesc())) {
      report(number, DROPPED_BY_LAMBDA);
    } else if (target.getOwner().equals(owner.name) && target.getName().startsWith("lambda$")) {
      owner.methods.stream()
          .filter(it -> it.name.equals(target.getName()) && it.desc.equals(target.getDesc()))
          .forEach(lambda -> new Misuse(owner, lambda, problems).checkDrops(DROPPED_BY_LAMBDA));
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
        && ((Type) call.bsmArgs[0]).getReturnType().equals(Type.VOID_TYPE);
  }

  private static Stream<Handle> handles(InvokeDynamicInsnNode call) {
    return Stream.of(call.bsmArgs).filter(Handle.class::isInstance).map(Handle.class::cast);
  }

  private void report(int number, String message) {
    problems.add(Problem.error(owner, flow.line(number), message));
  }
}
