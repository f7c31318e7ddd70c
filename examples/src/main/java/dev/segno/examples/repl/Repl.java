package dev.segno.examples.repl;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.examples.Printable;
import dev.segno.generator.Engine;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.List;

/** A read-eval-print loop that outlives inputs which abort, jump, recurse or never end. */
public final class Repl {
  private static final long MAX_FRAMES = 100_000;
  private static final long FUEL = 10_000_000;

  private static final List<String> DEMONSTRATION =
      List.of(
          "+ 1 * 2 3",
          "+ 1 abort 5",
          "+ 100 save 1",
          "* 2 jump 7",
          "+ 100 guarded save 1",
          "jump 7",
          "/ 1 0",
          "recurse",
          "spin",
          "+ 1",
          "* 6 7");

  private final Calculator calculator = new Calculator();

  private Repl() {}

  private Expr<String> evaluate(String input) {
    // The prompt ends an abort, and keeps the loop itself out of a saved continuation.
    Expr<Object> delimited =
        PromptTag.defaultTag().prompt(Expr.defer(() -> calculator.parse(input)));
    return Control.maxDepth()
        .with(MAX_FRAMES, delimited.map(Object::toString))
        .catching(RuntimeException.class, failure -> Expr.of("error: " + failure.getMessage()));
  }

  private void answer(String input) {
    Engine.Outcome<String> outcome = Engine.of(evaluate(input)).run(FUEL);
    if (outcome instanceof Engine.Finished<String> finished) {
      System.out.println(Printable.of(finished.value()));
    } else if (outcome instanceof Engine.Paused<String> paused) {
      paused.rest().discard();
      System.out.println("error: no result after " + FUEL + " steps");
    }
  }

  /** Runs a demonstration, or with the argument {@code -}, the lines of the standard input. */
  public static void main(String[] args) throws IOException {
    Repl repl = new Repl();
    if (args.length == 0) {
      for (String input : DEMONSTRATION) {
        System.out.println("> " + input);
        repl.answer(input);
      }
    } else if (List.of(args).equals(List.of("-"))) {
      var lines = new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));
      for (String input = lines.readLine(); input != null; input = lines.readLine()) {
        if (!input.isBlank()) {
          repl.answer(input);
        }
      }
    } else {
      System.err.println("usage: ./example repl [-]   (with -, it reads the standard input)");
      System.exit(2);
    }
  }
}
