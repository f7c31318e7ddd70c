package dev.segno.test.conformance;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** One way to run the corpus's language. Its {@code toString} names it in reports. */
public interface Way {
  /** Runs a program from fresh state, and passes each argument of {@code log!} to {@code log}. */
  Outcome run(Form program, Consumer<Object> log);

  /** Runs a program and records its trace. */
  default Observation observe(Form program) {
    List<String> trace = new ArrayList<>();
    Outcome outcome = run(program, value -> trace.add(Data.print(value)));
    return new Observation(outcome, trace);
  }
}
