package dev.segno.test.conformance;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Turns the syntax of the corpus into the few kinds of {@link Form}. */
public final class Desugarer {
  private static final Form VOID = new Form.Constant(Data.VOID);
  private static final Form FALSE = new Form.Constant(false);
  private static final Symbol DEFINE = new Symbol("define");
  private static final Symbol ELSE = new Symbol("else");
  private static final Map<String, Form> BUILT_IN = builtIns();

  private int freshNames;

  private Desugarer() {}

  /** The forms of a program as one body. */
  public static Form program(List<Object> forms) {
    return new Desugarer().topLevel(forms);
  }

  /** The program that the text holds. */
  public static Form program(String text) {
    return program(DatumReader.readAll(text));
  }

  private static Map<String, Form> builtIns() {
    Map<String, Form> forms = new HashMap<>();
    for (PureProcedure procedure : PureProcedure.values()) {
      forms.put(procedure.spelling(), new Form.Pure(procedure));
    }
    for (Operator operator : Operator.values()) {
      forms.put(operator.spelling(), new Form.Builtin(operator));
    }
    return forms;
  }

  private Form topLevel(List<Object> forms) {
    List<String> names = new ArrayList<>();
    List<Form> values = new ArrayList<>();
    List<Form> pending = new ArrayList<>();
    for (Object form : forms) {
      if (form instanceof Pair pair && DEFINE.equals(pair.car())) {
        List<Object> parts = Data.items(pair.cdr());
        if (parts.get(0) instanceof Pair header) {
          names.add(name(header.car()));
          pending.add(lambda(header.cdr(), from(1, parts)));
        } else {
          names.add(name(parts.get(0)));
          pending.add(expression(parts.get(1)));
        }
        values.add(sequence(pending));
        pending.clear();
      } else {
        pending.add(expression(form));
      }
    }
    return names.isEmpty() ? sequence(pending) : new Form.Letrec(names, values, sequence(pending));
  }

  private Form expression(Object datum) {
    if (datum instanceof Symbol symbol) {
      return BUILT_IN.getOrDefault(symbol.name(), new Form.Variable(symbol.name()));
    }
    if (!(datum instanceof Pair pair)) {
      return new Form.Constant(datum);
    }
    List<Object> parts = Data.items(pair.cdr());
    return switch (pair.car() instanceof Symbol keyword ? keyword.name() : "") {
      case "quote" -> new Form.Constant(parts.get(0));
      case "lambda" -> lambda(parts.get(0), from(1, parts));
      case "if" -> new Form.If(part(0, parts), part(1, parts), part(2, parts));
      case "begin" -> body(parts);
      case "set!" -> new Form.Assign(name(parts.get(0)), part(1, parts));
      case "when" -> new Form.If(part(0, parts), body(from(1, parts)), VOID);
      case "unless" -> new Form.If(part(0, parts), VOID, body(from(1, parts)));
      case "let" -> parts.get(0) instanceof Symbol ? namedLet(parts) : parallelLet(parts);
      case "let*" -> sequentialLet(parts);
      case "letrec" ->
          new Form.Letrec(bound(parts.get(0)), initial(parts.get(0)), body(from(1, parts)));
      case "and" -> and(parts);
      case "or" -> or(parts);
      case "cond" -> cond(parts, VOID);
      case "with-continuation-mark" ->
          new Form.WithMark(part(0, parts), part(1, parts), part(2, parts));
      case "with-continuation-marks" -> withMarks(parts);
      case "parameterize" -> parameterize(parts);
      case "guard" -> guard(parts);
      case "delay" -> call(Operator.DELAY, thunk(body(parts)));
      case "prompt", "reset", "prompt0", "reset0", "control", "control0", "shift", "shift0" ->
          delimited(name(pair.car()), call(Operator.DEFAULT_TAG), parts);
      case "prompt-at",
          "reset-at",
          "prompt0-at",
          "reset0-at",
          "control-at",
          "control0-at",
          "shift-at",
          "shift0-at" ->
          delimited(name(pair.car()).replace("-at", ""), part(0, parts), from(1, parts));
      default -> new Form.Apply(expression(pair.car()), expressions(parts));
    };
  }

  private Form parallelLet(List<Object> parts) {
    Form procedure = new Form.Lambda(bound(parts.get(0)), body(from(1, parts)));
    return new Form.Apply(procedure, initial(parts.get(0)));
  }

  private Form namedLet(List<Object> parts) {
    String name = name(parts.get(0));
    Form procedure = new Form.Lambda(bound(parts.get(1)), body(from(2, parts)));
    Form recursive = new Form.Letrec(List.of(name), List.of(procedure), new Form.Variable(name));
    return new Form.Apply(recursive, initial(parts.get(1)));
  }

  private Form sequentialLet(List<Object> parts) {
    List<String> names = bound(parts.get(0));
    List<Form> values = initial(parts.get(0));
    Form form = body(from(1, parts));
    for (int i = names.size() - 1; i >= 0; i--) {
      form = let(names.get(i), values.get(i), form);
    }
    return form;
  }

  private Form and(List<Object> parts) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? new Form.Constant(true) : part(0, parts);
    }
    return new Form.If(part(0, parts), and(from(1, parts)), FALSE);
  }

  private Form or(List<Object> parts) {
    if (parts.size() <= 1) {
      return parts.isEmpty() ? FALSE : part(0, parts);
    }
    Form.Variable first = fresh();
    return let(first.name(), part(0, parts), new Form.If(first, first, or(from(1, parts))));
  }

  private Form cond(List<Object> clauses, Form otherwise) {
    if (clauses.isEmpty()) {
      return otherwise;
    }
    List<Object> clause = Data.items(clauses.get(0));
    Form body = body(from(1, clause));
    return ELSE.equals(clause.get(0))
        ? body
        : new Form.If(part(0, clause), body, cond(from(1, clauses), otherwise));
  }

  private Form withMarks(List<Object> parts) {
    List<Form> operands = flattened(parts.get(0));
    List<Form.Variable> results = operands.stream().map(operand -> fresh()).toList();
    Form form = body(from(1, parts));
    for (int i = results.size() - 2; i >= 0; i -= 2) {
      form = new Form.WithMark(results.get(i), results.get(i + 1), form);
    }
    List<String> names = results.stream().map(Form.Variable::name).toList();
    return new Form.Apply(new Form.Lambda(names, form), operands);
  }

  private Form parameterize(List<Object> parts) {
    List<Form> operands = new ArrayList<>(flattened(parts.get(0)));
    operands.add(thunk(body(from(1, parts))));
    return new Form.Apply(new Form.Builtin(Operator.PARAMETERIZE), operands);
  }

  private Form guard(List<Object> parts) {
    List<Object> header = Data.items(parts.get(0));
    Form.Variable decline = fresh();
    Form clauses = cond(from(1, header), new Form.Apply(decline, List.of()));
    return call(
        Operator.GUARD,
        thunk(body(from(1, parts))),
        new Form.Lambda(List.of(name(header.get(0)), decline.name()), clauses));
  }

  private Form delimited(String keyword, Form tagForm, List<Object> parts) {
    Form.Variable tag = fresh();
    boolean zero = keyword.endsWith("0");
    Form form;
    if (keyword.startsWith("control")) {
      form = control(tag, name(parts.get(0)), body(from(1, parts)));
    } else if (keyword.startsWith("shift")) {
      Form.Variable captured = fresh();
      Form.Variable value = fresh();
      Form resume = prompt(tag, zero, new Form.Apply(captured, List.of(value)));
      Form delimitedResume = new Form.Lambda(List.of(value.name()), resume);
      Form body = let(name(parts.get(0)), delimitedResume, body(from(1, parts)));
      form = control(tag, captured.name(), body);
    } else {
      form = prompt(tag, zero, body(parts));
    }
    return let(tag.name(), tagForm, form);
  }

  private Form prompt(Form tag, boolean zero, Form body) {
    if (!zero) {
      return call(Operator.PROMPT, thunk(body), tag);
    }
    Form.Variable aborted = fresh();
    Form handler = new Form.Lambda(List.of(aborted.name()), new Form.Apply(aborted, List.of()));
    return call(Operator.PROMPT, thunk(body), tag, handler);
  }

  private static Form control(Form tag, String continuation, Form body) {
    Form abort = call(Operator.ABORT, tag, thunk(body));
    return call(Operator.CALL_COMPOSABLE, new Form.Lambda(List.of(continuation), abort), tag);
  }

  private Form lambda(Object parameters, List<Object> body) {
    return new Form.Lambda(
        Data.items(parameters).stream().map(Desugarer::name).toList(), body(body));
  }

  private Form body(List<Object> forms) {
    return sequence(expressions(forms));
  }

  private static Form sequence(List<Form> forms) {
    Form form = forms.isEmpty() ? VOID : forms.get(forms.size() - 1);
    for (int i = forms.size() - 2; i >= 0; i--) {
      form = new Form.Begin(forms.get(i), form);
    }
    return form;
  }

  private static Form let(String name, Form value, Form body) {
    return new Form.Apply(new Form.Lambda(List.of(name), body), List.of(value));
  }

  private static Form thunk(Form body) {
    return new Form.Lambda(List.of(), body);
  }

  private static Form call(Operator operator, Form... operands) {
    return new Form.Apply(new Form.Builtin(operator), List.of(operands));
  }

  /** No symbol holds a quote, so a program cannot spell this name. */
  private Form.Variable fresh() {
    freshNames++;
    return new Form.Variable("t'" + freshNames);
  }

  private static List<String> bound(Object bindings) {
    return Data.items(bindings).stream().map(binding -> name(((Pair) binding).car())).toList();
  }

  private List<Form> initial(Object bindings) {
    return Data.items(bindings).stream().map(binding -> part(1, Data.items(binding))).toList();
  }

  private List<Form> flattened(Object pairs) {
    return expressions(Data.items(pairs).stream().flatMap(p -> Data.items(p).stream()).toList());
  }

  private List<Form> expressions(List<Object> data) {
    return data.stream().map(this::expression).toList();
  }

  private Form part(int index, List<Object> parts) {
    return expression(parts.get(index));
  }

  private static List<Object> from(int index, List<Object> parts) {
    return parts.subList(index, parts.size());
  }

  private static String name(Object symbol) {
    return ((Symbol) symbol).name();
  }
}
