package dev.segno.weaver;

import java.util.Optional;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodNode;

/** What is known of a method as it stood at one moment. A pass that edits it outdates this. */
final class Analysis {
  final ClassNode host;
  final MethodNode method;
  final TypeStates states;
  final Flow flow;
  final Handlers handlers;

  Analysis(ClassNode host, MethodNode method) {
    this.host = host;
    this.method = method;
    states = new TypeStates(host.name, method);
    flow = new Flow(method);
    handlers = new Handlers(host, method, flow, states);
  }

  TypeState before(int number) {
    return states.before(flow.at(number));
  }

  /**
   * The variable of the source that lies in a slot, if the debugging tables name one. In a lambda,
   * newer releases of javac also list their own variables, such as the iterator {@code i$}.
   */
  Optional<LocalVariableNode> variableAt(int number, int slot) {
    return method.localVariables.stream()
        .filter(it -> it.index == slot && !it.name.contains("$"))
        .filter(it -> flow.numberOf(it.start) <= number && number < flow.numberOf(it.end))
        .findFirst();
  }

  Problem error(int number, String message) {
    return Problem.error(host, flow.line(number), message);
  }

  Problem warning(int number, String message) {
    return Problem.warning(host, flow.line(number), message);
  }
}
