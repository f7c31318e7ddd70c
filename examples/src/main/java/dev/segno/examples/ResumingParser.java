package dev.segno.examples;

import dev.segno.Exceptions;
import dev.segno.Expr;
import java.util.ArrayList;
import java.util.List;

/** The parser reports bad input, and its caller picks the value that it goes on with. */
public final class ResumingParser {
  private static final class BadNumber extends Exception {
    private static final long serialVersionUID = 1;
    private final String text;

    BadNumber(int field, String text) {
      super("field " + field + " is not a number: '" + text + "'");
      this.text = text;
    }
  }

  private ResumingParser() {}

  private static Expr<List<Integer>> parse(String line) {
    List<Integer> numbers = new ArrayList<>();
    for (String field : line.split(",", -1)) {
      try {
        numbers.add(Integer.parseInt(field));
      } catch (NumberFormatException notANumber) {
        BadNumber condition = new BadNumber(numbers.size() + 1, field);
        numbers.add(Exceptions.raiseContinuable(condition, Integer.class).await());
      }
    }
    return Expr.of(numbers);
  }

  /** Mends a letter O that was typed for a zero, and asks the next handler about the rest. */
  private static Expr<Integer> mend(BadNumber bad) {
    return bad.text.matches("[0-9O]{1,9}")
        ? Expr.of(Integer.parseInt(bad.text.replace('O', '0')))
        : Exceptions.raiseContinuable(bad, Integer.class);
  }

  private static <T> Expr<T> zeroForBadNumbers(Expr<T> body) {
    return Exceptions.withHandler(BadNumber.class, bad -> Expr.of(0), body);
  }

  public static void main(String[] args) {
    Expr<String> parsed = parse("12,1O5,n/a,7").map(Object::toString);
    Expr<String> strict = parsed.catching(BadNumber.class, bad -> Expr.of(bad.getMessage()));
    Expr<String> mended = Exceptions.withHandler(BadNumber.class, ResumingParser::mend, parsed);
    System.out.println("strict: " + strict.run());
    System.out.println("zeros: " + zeroForBadNumbers(parsed).run());
    System.out.println("mended, else zeros: " + zeroForBadNumbers(mended).run());
  }
}
