package dev.segno.internal.term.step;

import dev.segno.internal.term.syntax.Spelling;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One state of a stepped run. It points into the machine's immutable state, and prints lazily. */
public final class MachineState {
  /** How many variables, and how many entries of the continuation, one line shows. */
  private static final int SHOWN = 12;

  private final Supplier<String> control;
  private final @Nullable Object value;
  private final @Nullable EnvironmentView environment;
  private final Supplier<Stream<String>> continuation;

  private MachineState(
      Supplier<String> control,
      @Nullable Object value,
      @Nullable EnvironmentView environment,
      Supplier<Stream<String>> continuation) {
    this.control = control;
    this.value = value;
    this.environment = environment;
    this.continuation = continuation;
  }

  static MachineState evaluating(
      Supplier<String> term, EnvironmentView environment, Supplier<Stream<String>> continuation) {
    return new MachineState(term, null, environment, continuation);
  }

  static MachineState returning(@Nullable Object value, Supplier<Stream<String>> continuation) {
    return new MachineState(() -> Spelling.value(value), value, null, continuation);
  }

  public boolean isReturning() {
    return environment == null;
  }

  public @Nullable Object value() {
    return value;
  }

  public String control() {
    return control.get();
  }

  public Map<String, @Nullable Object> environment() {
    return Collections.unmodifiableMap(
        environment == null ? Map.of() : environment.variables(Integer.MAX_VALUE));
  }

  public List<String> continuation() {
    return continuation.get().toList();
  }

  @Override
  public String toString() {
    List<String> entries = shorten(continuation.get());
    entries.add("stop");
    String rest = String.join(" :: ", entries);
    if (environment == null) {
      return "<" + rest + ", " + control() + ">";
    }
    Stream<String> variables =
        environment.variables(SHOWN + 1).entrySet().stream()
            .map(variable -> variable.getKey() + "=" + Spelling.value(variable.getValue()));
    return "<" + control() + ", {" + String.join(", ", shorten(variables)) + "}, " + rest + ">";
  }

  private static List<String> shorten(Stream<String> items) {
    List<String> shown = new ArrayList<>(items.limit(SHOWN + 1).toList());
    if (shown.size() > SHOWN) {
      shown.set(SHOWN, "...");
    }
    return shown;
  }
}
