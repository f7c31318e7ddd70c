package dev.segno.examples;

import dev.segno.examples.approvals.Approvals;
import dev.segno.examples.repl.Repl;
import dev.segno.examples.search.Search;
import dev.segno.examples.webform.WebForm;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.List;

/** Runs an example by its name. */
public final class Launcher {
  private interface Main {
    void run(String[] args) throws Exception;
  }

  private record Example(String name, String arguments, Main main, String summary) {
    Example(String name, Main main, String summary) {
      this(name, "", main, summary);
    }
  }

  private static final List<Example> EXAMPLES =
      List.of(
          new Example("search", "[PATTERN [PATH]]", Search::main, "searches a folder; see --help"),
          new Example("same-fringe", SameFringe::main, "compares two trees with two cursors"),
          new Example("queens", Queens::main, "backtracks by resuming more than once"),
          new Example("scheduler", Scheduler::main, "cooperative threads as a handler"),
          new Example("time-slices", TimeSlices::main, "shares a thread between engines"),
          new Example("parser", ResumingParser::main, "goes on after bad input"),
          new Example("injection", Injection::main, "dependencies and test doubles as handlers"),
          new Example("profiler", Profiler::main, "samples the stack through marks"),
          new Example("permissions", Permissions::main, "inspects the stack through marks"),
          new Example("contracts", Contracts::main, "checks results and keeps tail calls"),
          new Example("repl", "[-]", Repl::main, "survives inputs that misbehave"),
          new Example(
              "web-form", "[PORT [DIR]]", WebForm::main, "the back button outlives a restart"),
          new Example("approvals", "[URL] [-]", Approvals::main, "flows that wait in a database"),
          new Example("request-ids", RequestIds::main, "requests keep their ids across threads"),
          new Example("stepper", StepperTrace::main, "shows each state of the machine"));

  private Launcher() {}

  public static void main(String[] args) throws Exception {
    if (args.length == 0 || args[0].equals("--help")) {
      list(System.out);
      return;
    }
    Example example =
        EXAMPLES.stream().filter(it -> it.name().equals(args[0])).findAny().orElse(null);
    if (example == null) {
      refuse("There is no example named '" + Printable.of(args[0]) + "'.");
    } else if (example.arguments().isEmpty() && args.length > 1) {
      refuse("The example '" + example.name() + "' takes no arguments.");
    } else {
      example.main().run(Arrays.copyOfRange(args, 1, args.length));
    }
  }

  private static void refuse(String reason) {
    System.err.println(reason);
    list(System.err);
    System.exit(2);
  }

  private static void list(PrintStream out) {
    out.println("usage: ./example NAME [ARG...]");
    for (Example example : EXAMPLES) {
      out.printf("  %-24s %s%n", example.name() + " " + example.arguments(), example.summary());
    }
  }
}
