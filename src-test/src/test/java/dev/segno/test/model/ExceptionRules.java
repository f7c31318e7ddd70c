package dev.segno.test.model;

import static dev.segno.test.model.Expression.call;

import dev.segno.test.conformance.Operator;
import dev.segno.test.model.Expression.Begin;
import dev.segno.test.model.Expression.Value;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * Exceptions, as marks. Read from the outside in, each installation pushes a handler on a stack,
 * and each running handler pops one.
 */
final class ExceptionRules {
  private enum Key {
    INSTALLED,
    RUNNING,
    /** A running handler that was captured without its installation. */
    STRANDED
  }

  /** The answer of a context that a raise has emptied. */
  record Uncaught(Object raised) {}

  /** The clauses of one entry to a {@code guard}. */
  private record Guard(Object identity, Object clauses) {}

  private ExceptionRules() {}

  static Expression withHandler(Context context, Object handler, Object thunk) {
    context.push(new Frame.Mark(Key.INSTALLED, handler));
    return call(thunk);
  }

  static Expression guard(Context context, Object thunk, Object clauses) {
    return withHandler(context, new Guard(new Object(), clauses), thunk);
  }

  static Expression raise(Context context, Object raised, boolean continuable) {
    Integer index = handlerStack(context).peek();
    if (index == null) {
      return endWith(context, raised);
    }
    Frame.Mark installed = (Frame.Mark) context.frames().get(index);
    if (installed.key() == Key.STRANDED) {
      throw new NoVerdict("a raise in a handler that was captured without its installation");
    }
    Object handler =
        installed.value() instanceof Guard guard
            ? guardHandler(guard, copiesInside(context, index))
            : installed.value();
    context.push(new Frame.Mark(Key.RUNNING, true));
    return continuable
        ? call(handler, raised)
        : new Begin(call(handler, raised), call(Operator.RAISE, Condition.HANDLER_RETURNED));
  }

  /** The places of the current handlers, innermost first. */
  private static Deque<Integer> handlerStack(Context context) {
    Deque<Integer> stack = new ArrayDeque<>();
    for (int i = 0; i < context.size(); i++) {
      if (context.frames().get(i) instanceof Frame.Mark mark && mark.key() instanceof Key key) {
        if (key == Key.RUNNING) {
          stack.pop();
        } else {
          stack.push(i);
        }
      }
    }
    return stack;
  }

  /** Flags the running handlers that a capture has parted from their installations. */
  static Context detached(Context captured) {
    int installed = 0;
    for (int i = 0; i < captured.size(); i++) {
      if (captured.frames().get(i) instanceof Frame.Mark mark && mark.key() instanceof Key key) {
        if (key == Key.RUNNING && installed == 0) {
          captured.frames().set(i, new Frame.Mark(Key.STRANDED, true));
        } else if (key != Key.STRANDED) {
          installed += key == Key.RUNNING ? -1 : 1;
        }
      }
    }
    return captured;
  }

  /** Leaves every wind, then the context itself. */
  private static Expression endWith(Context context, Object raised) {
    if (context.innermostWind() >= 0) {
      Rule goOn =
          (there, none) -> {
            if (!there.equals(context)) {
              throw new NoVerdict("an uncaught raise was resumed across the start of a promise");
            }
            return endWith(there, raised);
          };
      return new Begin(ControlRules.leaveInnermostWind(context), call(goOn));
    }
    context.frames().clear();
    return new Value(new Uncaught(raised));
  }

  private static Rule guardHandler(Guard guard, int copies) {
    return (context, raised) -> {
      Rule reraise = (there, none) -> call(Operator.RAISE_CONTINUABLE, raised.get(0));
      Rule leave =
          (there, back) -> {
            Rule decline = (unused, none) -> call(Operator.CALL_IN, back.get(0), reraise);
            return unwind(there, guard, copies, call(guard.clauses(), raised.get(0), decline));
          };
      return call(Operator.CALL_CC, leave);
    };
  }

  /** Like an abort, to the guard that has so many copies of itself inside it. */
  private static Expression unwind(Context context, Guard guard, int copies, Expression clauses) {
    Frame installed = new Frame.Mark(Key.INSTALLED, guard);
    int index = context.size();
    for (int i = 0; i <= copies; i++) {
      index = context.frames().subList(0, index).lastIndexOf(installed);
      if (index < 0) {
        throw new NoVerdict("a jump to a guard was resumed outside that guard");
      }
    }
    if (context.innermostWind() < index) {
      context.cutAt(index);
      return clauses;
    }
    Expression post = ControlRules.leaveInnermostWind(context);
    int left = copiesInside(context, index);
    Rule goOn = (there, none) -> unwind(there, guard, left, clauses);
    return new Begin(post, call(goOn));
  }

  private static int copiesInside(Context context, int index) {
    List<Frame> frames = context.frames();
    return (int) context.inside(index).frames().stream().filter(frames.get(index)::equals).count();
  }
}
