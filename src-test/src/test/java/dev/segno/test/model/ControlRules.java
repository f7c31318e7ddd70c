package dev.segno.test.model;

import static dev.segno.test.model.Expression.call;
import static dev.segno.test.model.Expression.violation;

import dev.segno.test.conformance.Operator;
import dev.segno.test.model.Expression.Begin;
import dev.segno.test.model.Expression.Value;
import dev.segno.test.model.Expression.Wound;
import java.util.List;

/**
 * Prompts, continuations and winds. The names in brackets are the rules of Figure 1 in Flatt, Yu,
 * Findler and Felleisen (ICFP 2007). Where no rule of the figure applies, a violation is raised.
 */
final class ControlRules {
  static final Object DEFAULT_TAG = new Object();

  private final Witness witness;

  ControlRules(Witness witness) {
    this.witness = witness;
  }

  /** A captured continuation. It can be entered with any term in its hole, not only a value. */
  abstract static class Captured implements Rule {
    final Object tag;
    final Context layers;

    Captured(Object tag, Context layers) {
      this.tag = tag;
      this.layers = layers;
    }

    abstract Expression enter(Context context, Expression filler);

    abstract boolean offers(Object wanted);

    /** The term that enters it later, from wherever that term then stands. */
    final Expression entering(Expression filler) {
      Rule later = (context, none) -> enter(context, filler);
      return call(later);
    }

    @Override
    public final Expression apply(Context context, List<Object> arguments) {
      return enter(context, new Value(arguments.get(0)));
    }
  }

  /** Without a handler, an aborted thunk runs under a new prompt. */
  static Expression prompt(Context context, Object thunk, Object tag, Object handler) {
    Rule reinstate = (unused, aborted) -> call(Operator.PROMPT, aborted.get(0), tag);
    context.push(new Frame.Prompt(tag, Boolean.FALSE.equals(handler) ? reinstate : handler));
    return call(thunk);
  }

  static Expression barrier(Context context, Object thunk) {
    context.push(new Frame.Barrier(new Object()));
    return call(thunk);
  }

  /** [dw]. */
  static Expression dynamicWind(Object pre, Object body, Object post) {
    Frame.Wind wind = new Frame.Wind(new Object(), new Object(), call(pre), call(post));
    return new Begin(wind.pre(), new Wound(wind, call(body)));
  }

  static Expression abort(Context context, Object tag, Object value) {
    int prompt = context.innermostPrompt(tag);
    if (prompt < 0) {
      return violation();
    }
    if (context.innermostWind() > prompt) { // [abort-post]
      return new Begin(leaveInnermostWind(context), call(Operator.ABORT, tag, value));
    }
    return call(((Frame.Prompt) context.cutAt(prompt)).handler(), value); // [abort]
  }

  /** Drops the innermost wind and all inside it, and gives its post thunk. */
  static Expression leaveInnermostWind(Context context) {
    return ((Frame.Wind) context.cutAt(context.innermostWind())).post();
  }

  /** [call/comp] and [call/cc]. Unlike the figure, they keep the marks around the hole. */
  Expression capture(Context context, Object receiver, Object tag, boolean composable) {
    int prompt = context.innermostPrompt(tag);
    if (prompt < 0) {
      return violation();
    }
    Context layers = ExceptionRules.detached(context.inside(prompt));
    if (!composable) {
      return call(receiver, new NonComposable(tag, layers));
    }
    return layers.all(Frame.Barrier.class).isEmpty()
        ? call(receiver, new Composable(tag, layers))
        : violation();
  }

  /** {@code (comp E)}. */
  private final class Composable extends Captured {
    Composable(Object tag, Context layers) {
      super(tag, layers);
    }

    @Override
    Expression enter(Context context, Expression filler) {
      witness.composing(context, layers);
      for (int i = 0; i < layers.size(); i++) {
        if (layers.frames().get(i) instanceof Frame.Wind wind) { // [comp-pre]
          Frame.Wind copy = new Frame.Wind(wind.identity(), new Object(), wind.pre(), wind.post());
          Expression rest = new Composable(tag, layers.inside(i)).entering(filler);
          return new Begin(wind.pre(), new Wound(copy, rest));
        }
        context.push(layers.frames().get(i));
      }
      return filler; // [comp]
    }

    @Override
    boolean offers(Object wanted) {
      return layers.innermostPrompt(wanted) >= 0;
    }
  }

  /** {@code (cont tag E)}. */
  private final class NonComposable extends Captured {
    NonComposable(Object tag, Context layers) {
      super(tag, layers);
    }

    @Override
    Expression enter(Context context, Expression filler) {
      int prompt = context.innermostPrompt(tag);
      Context current = context.inside(prompt);
      if (prompt < 0
          || !current.all(Frame.Barrier.class).containsAll(layers.all(Frame.Barrier.class))) {
        return violation();
      }
      List<Frame.Wind> from = current.all(Frame.Wind.class);
      List<Frame.Wind> to = layers.all(Frame.Wind.class);
      int shared = 0; // SameDWs holds up to here, and NoShared from here on.
      while (shared < Math.min(from.size(), to.size())
          && from.get(shared).identity().equals(to.get(shared).identity())) {
        witness.sharing(from.get(shared), to.get(shared));
        shared++;
      }
      if (shared < from.size()) { // [cont-post]
        Expression post = witness.postOfJump(leaveInnermostWind(context), layers);
        return new Begin(post, entering(filler));
      }
      if (shared < to.size()) { // [cont-pre]
        Frame.Wind wind = to.get(shared);
        context.replaceInside(prompt, outsideWind(shared));
        return new Begin(witness.preOfJump(wind.pre()), new Wound(wind, entering(filler)));
      }
      context.replaceInside(prompt, layers.frames()); // [cont]
      return filler;
    }

    /** The layers outside the wind that has {@code count} winds outside it. */
    private List<Frame> outsideWind(int count) {
      Context outside = new Context(layers.frames());
      while (outside.all(Frame.Wind.class).size() > count) {
        outside.cutAt(outside.innermostWind());
      }
      return outside.frames();
    }

    @Override
    boolean offers(Object wanted) {
      return tag.equals(wanted) || layers.innermostPrompt(wanted) >= 0;
    }
  }
}
