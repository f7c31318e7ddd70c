package dev.segno.test.limits;

import dev.segno.Control;
import dev.segno.Exceptions;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import java.util.concurrent.atomic.AtomicInteger;

/** One level of each kind of nesting. Every level counts the value that passes out through it. */
enum Layer {
  FLAT_MAP {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return body.flatMap(n -> Expr.of(n + 1));
    }
  },
  BINDING {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return PARAMETER.with(1, body.flatMap(n -> PARAMETER.read().map(one -> n + one)));
    }
  },
  PROMPT {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return TAG.prompt(counted(body));
    }
  },
  HANDLER {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return COUNTING.handle(body);
    }
  },
  CATCHING {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return counted(body).catching(ArithmeticException.class, Expr::raise);
    }
  },
  WITH_HANDLER {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return Exceptions.withHandler(ArithmeticException.class, Expr::raise, counted(body));
    }
  },
  STATE {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return CELL.with(1, body.flatMap(n -> CELL.update(one -> n + one)));
    }
  },
  WIND {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return Control.dynamicWind(ENTER, counted(body), LEAVE);
    }
  },
  ENSURING {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return ENTER.then(counted(body).ensuring(LEAVE));
    }
  },
  BRACKET {
    @Override
    Expr<Integer> around(Expr<Integer> body) {
      return Expr.bracket(ENTER, held -> counted(body), held -> LEAVE);
    }
  };

  /** How many levels with a cleanup have been entered and not left. */
  static final AtomicInteger OPEN = new AtomicInteger();

  static final Expr<Integer> ENTER = Expr.call(OPEN::incrementAndGet);
  static final Expr<Integer> LEAVE = Expr.call(OPEN::decrementAndGet);

  private static final Parameter<Integer> PARAMETER = Parameter.of("parameter", 0);
  private static final PromptTag<Integer> TAG = PromptTag.named("layer");
  private static final State<Integer> CELL = State.named("cell");
  private static final Handler<Integer, Integer> COUNTING =
      Handler.<Integer, Integer>returning(n -> n + 1).answer(Effect.named("unused"), Expr::of);

  abstract Expr<Integer> around(Expr<Integer> body);

  /** {@code innermost} inside {@code levels} of these, each built as it is reached. */
  Expr<Integer> nest(long levels, Expr<Integer> innermost) {
    return levels == 0 ? innermost : around(Expr.defer(() -> nest(levels - 1, innermost)));
  }

  private static Expr<Integer> counted(Expr<Integer> body) {
    return body.map(n -> n + 1);
  }
}
