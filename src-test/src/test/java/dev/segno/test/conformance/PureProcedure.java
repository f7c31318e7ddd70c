package dev.segno.test.conformance;

import java.util.Collections;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/** The built-in procedures that only compute a value from their arguments. */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
public enum PureProcedure {
  ADD("+", integers(Math::addExact)),
  SUBTRACT("-", integers(Math::subtractExact)),
  MULTIPLY("*", integers((a, b) -> Math.multiplyExact(a, (long) b))),
  QUOTIENT("quotient", integers((a, b) -> a / b)),
  REMAINDER("remainder", integers((a, b) -> a % b)),
  SAME_NUMBER("=", integers(Long::equals)),
  LESS("<", integers((a, b) -> a < b)),
  GREATER(">", integers((a, b) -> a > b)),
  AT_MOST("<=", integers((a, b) -> a <= b)),
  AT_LEAST(">=", integers((a, b) -> a >= b)),
  EQ("eq?", binary(Object::equals)),
  EQUAL("equal?", binary(Data::equal)),
  CONS("cons", binary(Pair::new)),
  APPEND("append", binary((a, b) -> Data.prepend(Data.items(a), b))),
  IS_ZERO("zero?", unary(a -> (Long) a == 0)),
  NOT("not", unary(a -> !Data.isTrue(a))),
  CAR("car", unary(a -> ((Pair) a).car())),
  CDR("cdr", unary(a -> ((Pair) a).cdr())),
  IS_NULL("null?", unary(Data.NIL::equals)),
  IS_PAIR("pair?", unary(Pair.class::isInstance)),
  REVERSE("reverse", unary(PureProcedure::reverse)),
  LENGTH("length", unary(a -> (long) Data.items(a).size())),
  IS_NUMBER("number?", unary(Long.class::isInstance)),
  IS_SYMBOL("symbol?", unary(Symbol.class::isInstance)),
  VOID("void", arguments -> Data.VOID),
  LIST("list", Data::list);

  private final String spelling;
  private final Function<List<Object>, Object> function;

  PureProcedure(String spelling, Function<List<Object>, Object> function) {
    this.spelling = spelling;
    this.function = function;
  }

  /** Its name in a program. */
  public String spelling() {
    return spelling;
  }

  /** Its value for these arguments. */
  public Object apply(List<Object> arguments) {
    return function.apply(arguments);
  }

  private static Function<List<Object>, Object> unary(Function<Object, Object> function) {
    return arguments -> function.apply(arguments.get(0));
  }

  private static Function<List<Object>, Object> binary(BiFunction<Object, Object, ?> function) {
    return arguments -> function.apply(arguments.get(0), arguments.get(1));
  }

  private static Function<List<Object>, Object> integers(BiFunction<Long, Long, ?> function) {
    return binary((a, b) -> function.apply((Long) a, (Long) b));
  }

  private static Object reverse(Object list) {
    List<Object> items = Data.items(list);
    Collections.reverse(items);
    return Data.list(items);
  }
}
