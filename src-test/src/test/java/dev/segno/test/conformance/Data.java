package dev.segno.test.conformance;

import java.util.ArrayList;
import java.util.List;

/**
 * The data of the corpus's language: {@link Long}, {@link Boolean}, {@link String}, {@link Symbol},
 * {@link Pair}, {@link #NIL} and {@link #VOID}. On all values, {@code equals} is {@code eq?}.
 */
public final class Data {
  /** The empty list. */
  public static final Object NIL = Unique.NIL;

  /** The value of a form that has no useful one. */
  public static final Object VOID = Unique.VOID;

  private enum Unique {
    NIL,
    VOID
  }

  private Data() {}

  /** Only {@code #f} is false. */
  public static boolean isTrue(Object value) {
    return !Boolean.FALSE.equals(value);
  }

  /** The proper list of the items. */
  public static Object list(List<?> items) {
    return prepend(items, NIL);
  }

  /** The items, followed by {@code tail}. */
  public static Object prepend(List<?> items, Object tail) {
    Object list = tail;
    for (int i = items.size() - 1; i >= 0; i--) {
      list = new Pair(items.get(i), list);
    }
    return list;
  }

  /** The items of a proper list. */
  public static List<Object> items(Object list) {
    List<Object> items = new ArrayList<>();
    Object rest = list;
    while (rest instanceof Pair pair) {
      items.add(pair.car());
      rest = pair.cdr();
    }
    if (!NIL.equals(rest)) {
      throw new IllegalArgumentException("not a list: " + print(list));
    }
    return items;
  }

  /** Structural equality: {@code equal?}. */
  public static boolean equal(Object left, Object right) {
    Object a = left;
    Object b = right;
    while (a instanceof Pair first && b instanceof Pair second) {
      if (!equal(first.car(), second.car())) {
        return false;
      }
      a = first.cdr();
      b = second.cdr();
    }
    return a.equals(b);
  }

  /** The text that reads back as the datum. Any other value prints as {@code #<opaque>}. */
  public static String print(Object value) {
    if (value instanceof Pair pair) {
      StringBuilder text = new StringBuilder("(").append(print(pair.car()));
      Object rest = pair.cdr();
      while (rest instanceof Pair next) {
        text.append(' ').append(print(next.car()));
        rest = next.cdr();
      }
      return text.append(NIL.equals(rest) ? ")" : " . " + print(rest) + ")").toString();
    }
    if (value instanceof Boolean truth) {
      return truth ? "#t" : "#f";
    }
    if (value instanceof String string) {
      return '"' + string + '"';
    }
    if (value instanceof Unique) {
      return NIL.equals(value) ? "()" : "#<void>";
    }
    return value instanceof Long || value instanceof Symbol ? value.toString() : "#<opaque>";
  }
}
