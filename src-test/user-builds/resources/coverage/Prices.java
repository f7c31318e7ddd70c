package trial;

import dev.segno.Expr;
import java.util.List;

class Prices {
  static Expr<Integer> price(String item) {
    return Expr.call(item::length).flatMap(Expr::of);
  }

  Expr<Integer> total(List<String> items, boolean member) {
    int total = 0;
    try {
      for (String item : items) {
        total += price(item).await();
      }
      if (member) {
        total -= price("discount").await();
      }
    } catch (IllegalStateException closed) {
      total = -1;
    } finally {
      price("receipt").await();
    }
    return Expr.of(total);
  }

  static Expr<String> label(String item) {
    return Expr.of(item).flatMap(name -> {
      int price = price(name).await();
      if (price > 100) {
        return Expr.of("dear");
      }
      return Expr.of("cheap");
    });
  }

  static Expr<Integer> untested() {
    int first = price("first").await();
    return Expr.of(first + 1);
  }
}
