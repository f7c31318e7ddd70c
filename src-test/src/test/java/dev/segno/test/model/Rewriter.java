package dev.segno.test.model;

import static dev.segno.test.model.Expression.call;

import dev.segno.test.conformance.Data;
import dev.segno.test.conformance.Operator;
import dev.segno.test.conformance.PureProcedure;
import dev.segno.test.model.Expression.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Rewrites {@code E[e]} one step at a time, with the usual rules of a call-by-value language. */
final class Rewriter {
  private final OperatorRules operators;
  private long stepsLeft;

  Rewriter(long steps, Witness witness, Consumer<Object> log) {
    this.stepsLeft = steps;
    this.operators = new OperatorRules(witness, log, this::evaluate);
  }

  /** The answer of a term under a default prompt, inside the given layers and no others. */
  Object evaluate(List<Frame> layers, Expression program) {
    Context context = new Context(layers);
    Expression term = call(Operator.PROMPT, (Rule) (unused, none) -> program);
    while (!(term instanceof Value && context.size() == 0)) {
      stepsLeft--;
      if (stepsLeft < 0) {
        throw new NoVerdict("too many steps");
      }
      term = term instanceof Value done ? fill(context, done) : descend(context, term);
    }
    return ((Value) term).value();
  }

  /** Moves the hole to the part of the term that is evaluated next. */
  private static Expression descend(Context context, Expression term) {
    if (term instanceof Expression.Location location) {
      return new Value(location.cell().get());
    } else if (term instanceof Expression.Lambda lambda) {
      return new Value(procedure(lambda));
    } else if (term instanceof Expression.Apply apply) {
      return nextOperand(context, List.of(), apply.parts());
    } else if (term instanceof Expression.If choice) {
      context.push(new Frame.Test(choice.consequent(), choice.alternative()));
      return choice.test();
    } else if (term instanceof Expression.Begin begin) {
      context.push(new Frame.Then(begin.second()));
      return begin.first();
    } else if (term instanceof Expression.Assign assign
        && assign.place() instanceof Expression.Location location) {
      context.push(new Frame.Store(location.cell()));
      return assign.value();
    } else if (term instanceof Expression.Wound wound) {
      context.push(wound.wind());
      return wound.body();
    } else if (term instanceof Expression.Marked marked) {
      Rule mark = // [wcm-intro], then [wcm-add] or [wcm-set]
          (there, entry) -> {
            there.push(new Frame.Mark(entry.get(0), entry.get(1)));
            return marked.body();
          };
      return new Expression.Apply(List.of(new Value(mark), marked.key(), marked.value()));
    }
    throw new IllegalArgumentException("unbound variable in " + term);
  }

  /** Rewrites the innermost layer, whose hole holds a value. */
  private Expression fill(Context context, Value done) {
    Frame frame = context.pop();
    if (frame instanceof Frame.Operand operand) {
      List<Object> values = new ArrayList<>(operand.before());
      values.add(done.value());
      return operand.after().isEmpty()
          ? apply(context, values.get(0), values.subList(1, values.size()))
          : nextOperand(context, values, operand.after());
    } else if (frame instanceof Frame.Test test) {
      return Data.isTrue(done.value()) ? test.consequent() : test.alternative();
    } else if (frame instanceof Frame.Then then) {
      return then.next(); // [begin-v]
    } else if (frame instanceof Frame.Store store) {
      store.cell().set(done.value());
      return new Value(Data.VOID);
    } else if (frame instanceof Frame.Wind wind) {
      return new Expression.Begin(wind.post(), done); // [dw-v]
    }
    return done; // [prompt-v], [wcm-v], and the same for a barrier
  }

  private static Expression nextOperand(Context context, List<Object> done, List<Expression> rest) {
    context.push(new Frame.Operand(done, rest.subList(1, rest.size())));
    return rest.get(0);
  }

  private Expression apply(Context context, Object procedure, List<Object> arguments) {
    if (procedure instanceof PureProcedure pure) {
      return new Value(pure.apply(arguments));
    }
    return procedure instanceof Operator operator
        ? operators.apply(context, operator, arguments)
        : ((Rule) procedure).apply(context, arguments);
  }

  /** The β rule, with a fresh location for each parameter. */
  private static Rule procedure(Expression.Lambda lambda) {
    return (context, arguments) -> {
      Map<String, Expression> places = new HashMap<>();
      for (int i = 0; i < arguments.size(); i++) {
        places.put(lambda.parameters().get(i), new Expression.Location(new Cell(arguments.get(i))));
      }
      return places.isEmpty() ? lambda.body() : lambda.body().substitute(places);
    };
  }
}
