package dev.segno.internal.term.compile;

import dev.segno.Expr;
import dev.segno.core.lambda.Cell;
import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.term.runtime.CallSite;
import dev.segno.internal.term.runtime.JavaProcedure;
import dev.segno.internal.term.runtime.MarkSite;
import dev.segno.internal.term.runtime.TermClosure;
import dev.segno.internal.term.runtime.TermExpr;
import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Place;
import dev.segno.internal.term.syntax.Resolver;
import dev.segno.internal.term.syntax.Trampolined;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns a term into code. An operand that needs the machine is bound to a temporary first, so it
 * gets exactly the one frame that the semantics of marks gives it, and the others get none.
 */
public final class Compiler {
  /** The variables that live in cells: the assigned ones and those of {@code letrec}. */
  private final Set<Identifier> inCells;

  private final Probes probes;

  private Compiler(Set<Identifier> inCells, Probes probes) {
    this.inCells = inCells;
    this.probes = probes;
  }

  /** A program that evaluates a closed term. */
  public static Expr<@Nullable Object> compile(Form root) {
    return compile(Place.of(root), Probes.NONE);
  }

  public static Expr<@Nullable Object> compile(Place root, Probes probes) {
    Resolver.Variables variables = Resolver.resolve(root);
    Set<Identifier> inCells = new HashSet<>(variables.assigned());
    inCells.addAll(variables.recursive());
    Plan plan = new Compiler(inCells, probes).plan(root.form(), root).result();
    return new TermExpr(plan.emit(new Layout(!probes.showsEverything())).result(), Ribs.EMPTY);
  }

  private Trampolined<Plan> plan(Form form, Place outside) {
    Place place = outside.enter(form);
    if (form instanceof Form.Located located) {
      return Trampolined.later(() -> plan(located.body(), place));
    }
    List<Form> parts = form.parts();
    return Trampolined.each(parts.size(), i -> plan(parts.get(i), place.ofPart(form, i)))
        .map(plans -> probes.evaluating(form, assemble(form, plans, place)));
  }

  private Plan assemble(Form form, List<Plan> parts, Place place) {
    if (form instanceof Form.Constant constant) {
      return probes.returning(constant(constant.value()));
    } else if (form instanceof Form.Reference reference) {
      return probes.returning(read(reference.variable(), place));
    } else if (form instanceof Form.Embed embed) {
      return Plan.leaf(new Code.Embed(Casts.node(embed.program(), "program"))).onMachine();
    } else if (form instanceof Form.Lambda lambda) {
      return probes.returning(lambda(lambda.bound(), parts.get(0), place));
    } else if (form instanceof Form.Apply apply) {
      return operands(form, parts, values -> call(apply, values, place));
    } else if (form instanceof Form.Let let) {
      return let.recursive() ? letrec(let, parts) : let(let, parts);
    } else if (form instanceof Form.If) {
      return operands(form, parts.subList(0, 1), test -> choice(test.get(0), parts));
    } else if (form instanceof Form.Begin begin) {
      return begin(begin.parts(), parts);
    } else if (form instanceof Form.Assign assign) {
      Identifier variable = assign.variable();
      Supplier<RuntimeException> check = tooEarly(variable, "assigned", place);
      return operands(form, parts, value -> probes.returning(store(variable, value.get(0), check)));
    }
    return operands(form, parts.subList(0, 2), mark -> withMark(mark, parts.get(2), place));
  }

  /** Evaluates the first parts of {@code form} in order, and gives {@code use} direct values. */
  private Plan operands(Form form, List<Plan> operands, Function<List<Plan>, Plan> use) {
    List<Plan> values = new ArrayList<>(operands);
    @Nullable Identifier[] temporaries = new Identifier[operands.size()];
    boolean beforeFrame = false;
    for (int i = operands.size() - 1; i >= 0; i--) {
      Form operand = form.part(i).bare();
      if (operand instanceof Form.Constant constant) {
        values.set(i, constant(constant.value()));
      } else if (!operands.get(i).isDirect() || (beforeFrame && !neverChanges(operand))) {
        temporaries[i] = Identifier.temporary();
        values.set(i, Plan.local(temporaries[i]));
        beforeFrame = true;
      }
    }
    Plan plan = use.apply(values);
    for (int i = operands.size() - 1; i >= 0; i--) {
      if (temporaries[i] != null) {
        plan = bind(temporaries[i], operands.get(i), probes.waiting(form, i, temporaries, plan));
      }
    }
    return plan;
  }

  private boolean neverChanges(Form form) {
    return form instanceof Form.Reference reference && !inCells.contains(reference.variable());
  }

  private static Plan bind(Identifier variable, Plan value, Plan body) {
    return value.isDirect()
        ? Plan.let(List.of(variable), List.of(value), body)
        : Plan.bind(variable, value, body);
  }

  private Plan call(Form.Apply apply, List<Plan> values, Place place) {
    List<Plan> operands = values.subList(1, values.size());
    if (apply.operator().bare() instanceof Form.Constant constant
        && constant.value() instanceof JavaProcedure host
        && host.accepts(operands.size())) {
      return probes.returning(Plan.node(operands, codes -> host.callOn(codes, place)));
    }
    return Plan.node(values, codes -> new CallSite(codes, place)).onMachine();
  }

  private Plan lambda(List<Identifier> parameters, Plan body, Place place) {
    return Plan.lambda(
        parameters,
        moveToCells(parameters, body),
        (keep, code) -> new TermClosure.Lambda(parameters.size(), keep, code, place));
  }

  private Plan let(Form.Let let, List<Plan> parts) {
    List<Identifier> bound = let.bound();
    Plan body = moveToCells(bound, parts.get(bound.size()));
    if (bound.size() == 1 && !probes.showsEverything()) {
      return bind(bound.get(0), parts.get(0), body);
    }
    return operands(let, parts.subList(0, bound.size()), values -> Plan.let(bound, values, body));
  }

  private Plan letrec(Form.Let let, List<Plan> parts) {
    List<Identifier> bound = let.bound();
    int count = bound.size();
    Plan plan = parts.get(count);
    for (int i = count - 1; i >= 0; i--) {
      Identifier variable = bound.get(i);
      Plan rest = plan;
      Form remaining =
          new Form.Let(true, bound.subList(i, count), let.values().subList(i, count), let.body());
      plan =
          operands(
              remaining,
              parts.subList(i, i + 1),
              value -> Plan.sequence(store(variable, value.get(0), null), rest));
    }
    return Plan.let(bound, bound.stream().map(v -> newCell(constant(Cell.UNSET))).toList(), plan);
  }

  private Plan begin(List<Form> forms, List<Plan> parts) {
    Plan plan = parts.get(parts.size() - 1);
    for (int i = parts.size() - 2; i >= 0; i--) {
      Plan rest = plan;
      Form remaining = new Form.Begin(forms.subList(i, forms.size()));
      plan =
          parts.get(i).isDirect()
              ? Plan.sequence(parts.get(i), rest)
              : operands(remaining, parts.subList(i, i + 1), ignored -> rest);
    }
    return plan;
  }

  /** Binds those variables again that need cells. Each entry to the body makes fresh ones. */
  private Plan moveToCells(List<Identifier> bound, Plan body) {
    List<Identifier> moved = bound.stream().filter(inCells::contains).toList();
    return moved.isEmpty()
        ? body
        : Plan.let(moved, moved.stream().map(v -> newCell(Plan.local(v))).toList(), body);
  }

  private Plan read(Identifier variable, Place place) {
    if (!inCells.contains(variable)) {
      return Plan.local(variable);
    }
    Supplier<RuntimeException> check = tooEarly(variable, "read", place);
    return Plan.node(
        List.of(Plan.local(variable)), cell -> new Code.Load((Code.Local) cell.get(0), check));
  }

  private Plan store(Identifier variable, Plan value, @Nullable Supplier<RuntimeException> check) {
    return Plan.node(
        List.of(probes.assigning(Plan.local(variable)), value),
        codes -> new Code.Store(codes.get(0), codes.get(1), check));
  }

  private static Supplier<RuntimeException> tooEarly(Identifier variable, String use, Place place) {
    return () ->
        place.error(
            "The variable %s is %s before letrec has given it a value"
                .formatted(place.printer().name(variable), use),
            "Bind it earlier, or put this use inside a lambda that is called later.");
  }

  private static Plan choice(Plan test, List<Plan> parts) {
    return Plan.node(
        List.of(test, parts.get(1), parts.get(2)),
        codes -> new Code.If(codes.get(0), codes.get(1), codes.get(2)));
  }

  private static Plan withMark(List<Plan> mark, Plan body, Place place) {
    return Plan.node(List.of(mark.get(0), mark.get(1), body), codes -> new MarkSite(codes, place))
        .onMachine();
  }

  private static Plan newCell(Plan content) {
    return Plan.node(List.of(content), codes -> new Code.NewCell(codes.get(0)));
  }

  private static Plan constant(@Nullable Object value) {
    return Plan.leaf(new Code.Constant(value));
  }
}
