package dev.segno.test.conformance;

import static dev.segno.test.conformance.Procedure.call;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.MarkSet;
import dev.segno.PromptTag;
import java.util.function.Function;
import java.util.function.Predicate;

/** Prompts that take any handler, and continuations as procedures. */
final class Continuations {
  /**
   * Segno aborts with an {@code Expr}, and the language with a value. So the {@code Expr} calls the
   * value, as the default handler must, unless this mark asks it for the value itself.
   */
  private static final MarkKey<Boolean> WANTS_VALUE = MarkKey.named("wants the aborted value");

  private Continuations() {}

  /** Either kind of continuation. */
  record Captured(
      Function<Expr<Object>, Expr<Object>> entry,
      Function<PromptTag<?>, MarkSet> marksUpTo,
      Predicate<PromptTag<?>> prompts)
      implements Procedure {
    @Override
    public Expr<Object> apply(Object[] arguments) {
      return enter(Expr.of(arguments[0]));
    }

    Expr<Object> enter(Expr<Object> computation) {
      return entry.apply(computation);
    }

    MarkSet marks(PromptTag<?> tag) {
      return marksUpTo.apply(tag);
    }

    boolean hasPrompt(PromptTag<?> tag) {
      return prompts.test(tag);
    }
  }

  static Expr<Object> prompt(Object thunk, PromptTag<Object> tag, Object handler) {
    if (!Data.isTrue(handler)) {
      return tag.prompt(call(thunk));
    }
    return tag.prompt(
        call(thunk), aborted -> WANTS_VALUE.with(true, aborted).flatMap(v -> call(handler, v)));
  }

  static Expr<Object> abort(PromptTag<Object> tag, Object value) {
    return tag.abortWith(
        WANTS_VALUE.immediate(wanted -> wanted.isPresent() ? Expr.of(value) : call(value)));
  }

  static Expr<Object> callComposable(Object receiver, PromptTag<Object> tag) {
    return tag.capture(k -> call(receiver, new Captured(k::resumeWith, k::marks, k::hasPrompt)));
  }

  static Expr<Object> callNonComposable(Object receiver, PromptTag<Object> tag) {
    return tag.callCC(k -> call(receiver, new Captured(k::jumpWith, k::marks, k::hasPrompt)));
  }
}
