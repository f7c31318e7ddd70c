package dev.segno.weaver;

import dev.segno.weaver.ActivationClass.Field;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * Names the sites and the live values of a durable method, in the text that {@code
 * DurableActivation.table} describes. Stored flows hold these names, so the rules may never change.
 * No name depends on the place of a statement, so that an edit elsewhere does not shift it.
 */
final class DurableTable {
  /** If a new pause took the name of an old one, stored flows would go on at the wrong place. */
  private static final String KEEP_NAME =
      "If flows are stored already, label the pause at which they wait with await(\"%s\").";

  private final Analysis code;
  private final Flow flow;
  private final Sources sources;
  private final FinallyCopies finallyCopies;
  private final FinallyWays finallyWays;
  private final LocalNames names;
  private final StringBuilder text = new StringBuilder();

  private DurableTable(Preparation.Prepared prepared, FinallyCopies finallyCopies)
      throws AnalyzerException {
    this.code = prepared.code();
    this.flow = code.flow;
    this.sources = new Sources(code.host.name, code.method);
    this.finallyCopies = finallyCopies;
    this.finallyWays = new FinallyWays(code, finallyCopies);
    this.names = new LocalNames(code, prepared.loops());
  }

  static String of(
      Preparation.Prepared prepared,
      FinallyCopies finallyCopies,
      List<Site> sites,
      List<Problem> problems)
      throws AnalyzerException {
    return new DurableTable(prepared, finallyCopies).write(sites, problems);
  }

  private String write(List<Site> sites, List<Problem> problems) {
    addLine("flow", Annotations.durableName(code.method).orElseThrow());
    Map<String, Integer> firstByLabel = new HashMap<>();
    Map<String, Integer> namesOfLabelled = new HashMap<>();
    sites.stream()
        .filter(site -> site.await().label != null)
        .forEach(site -> namesOfLabelled.putIfAbsent(derivedName(site), flow.line(site.number())));
    for (Site site : sites) {
      if (site.await().takesExpr()) {
        int number = site.number();
        String label = site.await().label != null ? site.await().label : derivedName(site);
        int first = firstByLabel.computeIfAbsent(label, unused -> number);
        if (!finallyCopies.copiesOf(first).contains(number)) {
          problems.add(
              code.error(
                  number,
                  "this pause and the one in line %d are both named '%s', so a stored flow could"
                          .formatted(flow.line(first), label)
                      + " not tell them apart. Give each a label: await(\"label\"). "
                      + KEEP_NAME.formatted(label)));
        } else if (site.await().label == null && namesOfLabelled.containsKey(label)) {
          problems.add(
              code.warning(
                  number,
                  "this pause has the name '%s', which the one in line %d would have without"
                          .formatted(label, namesOfLabelled.get(label))
                      + " its label. Give this one a label too. "
                      + KEEP_NAME.formatted(label)));
        }
        addLine("site", site.id(), label + finallyWays.suffixOf(number), flow.line(number));
        addLocals(site);
      }
    }
    return text.toString();
  }

  private void addLocals(Site site) {
    Map<String, Integer> uses = new HashMap<>();
    int unnamed = 0;
    for (Map.Entry<Integer, Field> saved : site.saved().fields().entrySet()) {
      int position = saved.getKey();
      String held = saved.getValue().type().getDescriptor();
      int line = flow.line(site.number());
      Optional<LocalNames.Name> known =
          position < site.saved().slots
              ? names.at(site.number(), position)
              : Optional.of(new LocalNames.Name("$operand" + (position - site.saved().slots)));
      LocalNames.Name name = known.isPresent() ? known.get() : new LocalNames.Name("$" + unnamed++);
      int use = uses.merge(name.text(), 1, Integer::sum);
      addLine(
          "local",
          name.text() + (use > 1 ? use : ""),
          name.declared().orElse(held),
          held,
          name.line().orElse(line));
    }
  }

  private void addLine(Object... fields) {
    text.append(Stream.of(fields).map(String::valueOf).collect(Collectors.joining("\t", "", "\n")));
  }

  /** The name of a pause that has no label. */
  private String derivedName(Site site) {
    Await await = site.await();
    String awaited =
        sources.beforeCast(sources.ofOperand(await, 0)).stream()
            .map(this::nameOf)
            .distinct()
            .sorted()
            .collect(Collectors.joining("|"));
    if (await.kind == Await.Kind.RETURN) {
      return "return=" + awaited;
    }
    return names.assignedAfter(site.number()).map(it -> it.name + "=").orElse("") + awaited;
  }

  /**
   * An effect is named by the field or variable that holds it, and any other call by its method.
   */
  private String nameOf(AbstractInsnNode source) {
    if (source instanceof MethodInsnNode call) {
      List<AbstractInsnNode> receivers = List.copyOf(sources.ofReceiver(call));
      return call.name.equals("perform") && receivers.size() == 1
          ? nameOf(receivers.get(0))
          : call.name;
    } else if (source instanceof FieldInsnNode field) {
      return field.name;
    } else if (source instanceof VarInsnNode load) {
      return code.variableAt(flow.numberOf(load), load.var).map(it -> it.name).orElse("await");
    }
    return "await";
  }
}
