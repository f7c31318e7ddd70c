package trial;

import dev.segno.Expr;
import dev.segno.direct.Direct;

class Reader {
  @Direct
  static Expr<Integer> one() {
    return Expr.of(1);
  }

  static Expr<Integer> edited() {
    return one();
  }
}

/** This class is not named after its file, and its source never names the type that it saves. */
class Secondary {
  static Expr<Integer> read() {
    var page = Pages.first();
    return Expr.of(Reader.one().await() + Pages.number(page));
  }
}
