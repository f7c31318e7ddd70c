package dev.segno.examples.repl;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Fn2;
import dev.segno.Jump;
import dev.segno.PromptTag;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Arithmetic in prefix notation, with enough control operators to misbehave. */
final class Calculator {
  private static final String WORDS = "+ - * / abort save jump guarded recurse spin";

  private @Nullable Jump<Long> saved;

  /** Gives the value of {@code input}. All of it is read before any of it runs. */
  Expr<Long> parse(String input) {
    Iterator<String> words = List.of(input.strip().split("\\s+")).iterator();
    Expr<Long> program = read(words).await();
    if (words.hasNext()) {
      throw new IllegalArgumentException("'" + words.next() + "' is one operand too many");
    }
    return program;
  }

  /** Recurses in the program, not on the Java stack, so deep input meets the limit on frames. */
  private Expr<Expr<Long>> read(Iterator<String> words) {
    return Expr.defer(
        () -> {
          if (!words.hasNext()) {
            throw new IllegalArgumentException("an operand is missing");
          }
          String word = words.next();
          return switch (word) {
            case "+" -> binary(words, Math::addExact);
            case "-" -> binary(words, Math::subtractExact);
            case "*" -> binary(words, Math::multiplyExact);
            case "/" -> binary(words, (a, b) -> b == -1 ? Math.negateExact(a) : a / b);
            case "abort" -> read(words).map(it -> it.flatMap(PromptTag.defaultTag()::abort));
            case "save" -> read(words).map(this::save);
            case "jump" -> read(words).map(it -> it.flatMap(this::jump));
            case "guarded" -> read(words).map(Control::barrier);
            case "recurse" -> Expr.of(recurse());
            case "spin" -> Expr.of(spin());
            default -> Expr.of(number(word));
          };
        });
  }

  private Expr<Expr<Long>> binary(Iterator<String> words, Fn2<Long, Long, Long> operator) {
    return read(words).zip(read(words), (left, right) -> left.zip(right, operator));
  }

  private static Expr<Long> number(String word) {
    if (!word.matches("-?[0-9]{1,18}")) {
      throw new IllegalArgumentException(
          "'" + word + "' is neither an integer of at most 18 digits nor one of: " + WORDS);
    }
    return Expr.of(Long.parseLong(word));
  }

  private Expr<Long> save(Expr<Long> operand) {
    return PromptTag.defaultTag()
        .callCC(
            here -> {
              saved = here;
              return operand;
            });
  }

  private Expr<Long> jump(Long value) {
    if (saved == null) {
      throw new IllegalStateException("there is nowhere to jump to; use save first");
    }
    return saved.jump(value);
  }

  private static Expr<Long> recurse() {
    return Expr.defer(Calculator::recurse).map(depth -> depth + 1);
  }

  private static Expr<Long> spin() {
    return Expr.defer(Calculator::spin);
  }
}
