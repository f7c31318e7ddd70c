package dev.segno.internal.term.optimise;

import dev.segno.MarkKey;
import dev.segno.internal.term.runtime.ImmediateMark;
import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Place;
import dev.segno.internal.term.syntax.Resolver;
import dev.segno.internal.term.syntax.Trampolined;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Simplifies a term in one pass, keeping all that marks can observe (Flatt and Dybvig, 2020,
 * sections 7.2 to 7.4). What is known of the current frame's marks goes down the term, and what a
 * form can observe comes back up.
 */
public final class Optimizer {
  private final Set<Identifier> assigned;
  private final Map<Identifier, Facts> inScope = new HashMap<>();

  private Optimizer(Set<Identifier> assigned) {
    this.assigned = assigned;
  }

  /** A simpler term with the same behaviour in every continuation. The term must be closed. */
  public static Form optimize(Form root) {
    Optimizer optimizer = new Optimizer(Resolver.resolve(Place.of(root)).assigned());
    return optimizer.simplify(root, KnownMarks.UNKNOWN).result().form();
  }

  /** What is known of one binding of a variable. */
  private static final class Facts {
    private Optional<Form> constant = Optional.empty();
    private boolean initialized = true;
    private boolean used;
  }

  private record Simplified(Form form, MarkUse sight) {}

  private Trampolined<Simplified> simplify(Form form, KnownMarks frame) {
    return Trampolined.later(() -> dispatch(form, frame));
  }

  /** Simplifies forms that are not in tail position: each starts on a frame with no marks. */
  private Trampolined<List<Simplified>> operands(List<Form> forms) {
    return Trampolined.each(forms.size(), i -> simplify(forms.get(i), KnownMarks.NONE));
  }

  private Trampolined<Simplified> dispatch(Form form, KnownMarks frame) {
    if (form instanceof Form.Reference reference) {
      return Trampolined.done(reference(reference));
    } else if (form instanceof Form.Lambda lambda) {
      return lambda(lambda);
    } else if (form instanceof Form.Apply apply) {
      return apply(apply, frame);
    } else if (form instanceof Form.Let let) {
      return let.recursive() ? letrec(let, frame) : let(let, frame);
    } else if (form instanceof Form.If choice) {
      return choice(choice, frame);
    } else if (form instanceof Form.Begin begin) {
      return begin(begin.parts(), frame);
    } else if (form instanceof Form.Assign assign) {
      return assign(assign);
    } else if (form instanceof Form.WithMark mark) {
      return withMark(mark, frame);
    } else if (form instanceof Form.Located located) {
      return simplify(located.body(), frame).map(body -> locate(located.position(), body));
    }
    return Trampolined.done(
        new Simplified(form, form instanceof Form.Embed ? MarkUse.ALL : MarkUse.PURE));
  }

  private static Simplified locate(String position, Simplified body) {
    return body.form() instanceof Form.Constant
        ? body
        : new Simplified(new Form.Located(position, body.form()), body.sight());
  }

  private Simplified reference(Form.Reference reference) {
    Facts facts = inScope.get(reference.variable());
    facts.used |= facts.constant.isEmpty();
    // Reading too early raises an error, and its handler would see the marks.
    return new Simplified(
        facts.constant.orElse(reference), facts.initialized ? MarkUse.PURE : MarkUse.ALL);
  }

  private Trampolined<Simplified> assign(Form.Assign assign) {
    Facts facts = inScope.get(assign.variable());
    facts.used = true;
    MarkUse store = facts.initialized ? MarkUse.BLIND : MarkUse.ALL;
    return simplify(assign.value(), KnownMarks.NONE)
        .map(
            value ->
                new Simplified(
                    new Form.Assign(assign.variable(), value.form()), value.sight().before(store)));
  }

  private Trampolined<Simplified> lambda(Form.Lambda lambda) {
    List<Identifier> bound = lambda.bound();
    return Trampolined.shadowing(
            inScope, bound, i -> new Facts(), () -> simplify(lambda.body(), KnownMarks.UNKNOWN))
        .map(body -> new Simplified(new Form.Lambda(bound, body.form()), MarkUse.PURE));
  }

  private Trampolined<Simplified> apply(Form.Apply apply, KnownMarks frame) {
    if (apply.operator() instanceof Form.Lambda lambda
        && lambda.bound().size() == apply.operands().size()) {
      return let(new Form.Let(false, lambda.bound(), apply.operands(), lambda.body()), frame);
    }
    Optional<Form> known = knownImmediateMark(apply, frame);
    if (known.isPresent()) {
      return simplify(new Form.Apply(List.of(apply.parts().get(2), known.get())), frame);
    }
    return operands(apply.parts())
        .map(parts -> new Simplified(new Form.Apply(forms(parts)), MarkUse.ALL));
  }

  /** Section 7.2: what {@code (immediate-mark key receiver none)} finds, if the term shows it. */
  private Optional<Form> knownImmediateMark(Form.Apply apply, KnownMarks frame) {
    List<Form> parts = apply.parts();
    if (parts.size() == 4
        && constant(parts.get(0)).orElse(null) instanceof Form.Constant operator
        && operator.value() == ImmediateMark.OPERATOR
        && parts.get(2).bare() instanceof Form.Lambda receiver
        && receiver.bound().size() == 1) {
      return constant(parts.get(3))
          .flatMap(none -> key(parts.get(1)).flatMap(key -> frame.valueOf(key, none)));
    }
    return Optional.empty();
  }

  private Trampolined<Simplified> withMark(Form.WithMark mark, KnownMarks frame) {
    return operands(List.of(mark.key(), mark.value()))
        .then(
            operands -> {
              Form key = operands.get(0).form();
              Simplified value = operands.get(1);
              Optional<MarkKey<?>> known = key(key);
              KnownMarks marked =
                  known.map(k -> frame.with(k, value.form())).orElse(KnownMarks.UNKNOWN);
              return simplify(mark.body(), marked).map(body -> mark(key, value, body));
            });
  }

  /** Section 7.3: a mark goes if its body ends, or replaces it, before anything can look. */
  private Simplified mark(Form key, Simplified value, Simplified body) {
    Optional<MarkKey<?>> known = key(key);
    if (known.isPresent() && !body.sight().sees(known.get())) {
      return sequence(List.of(value), body);
    }
    // Anything but a known key may be no key at all, which raises an error.
    MarkUse sight =
        known.map(k -> value.sight().before(body.sight().without(k))).orElse(MarkUse.ALL);
    return new Simplified(new Form.WithMark(key, value.form(), body.form()), sight);
  }

  private Trampolined<Simplified> choice(Form.If choice, KnownMarks frame) {
    return simplify(choice.test(), KnownMarks.NONE)
        .then(
            test -> {
              if (test.form() instanceof Form.Constant constant) {
                boolean isFalse = Boolean.FALSE.equals(constant.value());
                return simplify(isFalse ? choice.no() : choice.yes(), frame);
              }
              return simplify(choice.yes(), frame)
                  .then(yes -> simplify(choice.no(), frame).map(no -> branch(test, yes, no)));
            });
  }

  private static Simplified branch(Simplified test, Simplified yes, Simplified no) {
    return new Simplified(
        new Form.If(test.form(), yes.form(), no.form()),
        test.sight().before(yes.sight().or(no.sight())));
  }

  private Trampolined<Simplified> begin(List<Form> parts, KnownMarks frame) {
    int last = parts.size() - 1;
    return operands(parts.subList(0, last))
        .then(first -> simplify(parts.get(last), frame).map(result -> sequence(first, result)));
  }

  private static Simplified sequence(List<Simplified> first, Simplified last) {
    List<Form> parts = new ArrayList<>();
    first.stream().filter(part -> !part.sight().isPure()).forEach(part -> parts.add(part.form()));
    parts.add(last.form());
    return parts.size() == 1 ? last : new Simplified(new Form.Begin(parts), inTurn(first, last));
  }

  private Trampolined<Simplified> let(Form.Let let, KnownMarks frame) {
    List<Identifier> bound = let.bound();
    List<Facts> facts = freshFacts(bound);
    return operands(let.values())
        .then(
            values -> {
              for (int i = 0; i < bound.size(); i++) {
                learn(bound.get(i), facts.get(i), values.get(i));
              }
              return Trampolined.shadowing(
                      inScope, bound, facts::get, () -> simplify(let.body(), frame))
                  .map(body -> rebuild(let, facts, values, body, frame));
            });
  }

  private Trampolined<Simplified> letrec(Form.Let let, KnownMarks frame) {
    List<Identifier> bound = let.bound();
    List<Facts> facts = freshFacts(bound);
    facts.forEach(variable -> variable.initialized = false);
    Trampolined<List<Simplified>> initialize =
        Trampolined.each(
            bound.size(),
            i ->
                simplify(let.values().get(i), KnownMarks.NONE)
                    .map(value -> learn(bound.get(i), facts.get(i), value)));
    return Trampolined.shadowing(
        inScope,
        bound,
        facts::get,
        () ->
            initialize.then(
                values ->
                    simplify(let.body(), frame)
                        .map(body -> rebuild(let, facts, values, body, frame))));
  }

  private Simplified learn(Identifier variable, Facts facts, Simplified value) {
    facts.initialized = true;
    if (value.form() instanceof Form.Constant && !assigned.contains(variable)) {
      facts.constant = Optional.of(value.form());
    }
    return value;
  }

  private static Simplified rebuild(
      Form.Let let, List<Facts> facts, List<Simplified> values, Simplified body, KnownMarks frame) {
    List<Identifier> bound = new ArrayList<>();
    List<Simplified> kept = new ArrayList<>();
    for (int i = 0; i < values.size(); i++) {
      if (facts.get(i).used || !values.get(i).sight().isPure()) {
        bound.add(let.bound().get(i));
        kept.add(values.get(i));
      }
    }
    if (kept.isEmpty()) {
      return body;
    }
    // Section 7.4: (let ([x (work)]) x) gives (work) a frame of its own. That frame may go only
    // if the one under it is known to be as bare, or if (work) cannot look.
    if (!let.recursive()
        && kept.size() == 1
        && body.form().bare() instanceof Form.Reference result
        && result.variable() == bound.get(0)
        && (frame.isBare() || kept.get(0).sight().isBlind())) {
      return new Simplified(kept.get(0).form(), inTurn(kept, body));
    }
    return new Simplified(
        new Form.Let(let.recursive(), bound, forms(kept), body.form()), inTurn(kept, body));
  }

  private Optional<Form> constant(Form form) {
    Form bare = form.bare();
    if (bare instanceof Form.Reference reference) {
      return inScope.get(reference.variable()).constant;
    }
    return bare instanceof Form.Constant ? Optional.of(bare) : Optional.empty();
  }

  private Optional<MarkKey<?>> key(Form form) {
    return constant(form).orElse(null) instanceof Form.Constant constant
            && constant.value() instanceof MarkKey<?> key
        ? Optional.of(key)
        : Optional.empty();
  }

  private static List<Facts> freshFacts(List<Identifier> variables) {
    return variables.stream().map(variable -> new Facts()).toList();
  }

  private static List<Form> forms(List<Simplified> parts) {
    return parts.stream().map(Simplified::form).toList();
  }

  private static MarkUse inTurn(List<Simplified> first, Simplified last) {
    MarkUse sight = last.sight();
    for (Simplified part : first) {
      sight = part.sight().before(sight);
    }
    return sight;
  }
}
