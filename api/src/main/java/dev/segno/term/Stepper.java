package dev.segno.term;

import dev.segno.internal.term.step.MachineState;
import dev.segno.internal.term.step.SteppedRun;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a term on the machine, and gives each of its states as control, environment and
 * continuation.
 *
 * <pre>{@code
 * Term term = Term.lambda("n", n -> n).apply(Term.constant(1));
 * try (Stepper stepper = Stepper.of(term)) {
 *   stepper.forEachRemaining(System.out::println);
 * }
 * }</pre>
 *
 * <p>Nothing runs ahead of the state that is asked for. An embedded {@code Expr}, or a closure from
 * another run, is not stepped into. An uncaught failure comes out of the call that met it, as from
 * {@link dev.segno.Expr#run}, and ends the run. One thread at a time may use a stepper.
 */
public final class Stepper implements Iterator<Stepper.State>, AutoCloseable {
  private final SteppedRun run;

  private Stepper(SteppedRun run) {
    this.run = run;
  }

  /**
   * A stepper that has not taken a step yet.
   *
   * @throws TermException if a variable is unbound
   */
  public static Stepper of(Term term) {
    return new Stepper(new SteppedRun(term.form));
  }

  /** Runs to the next state, if the term has not ended. */
  @Override
  public boolean hasNext() {
    return run.advance();
  }

  /** The next state. The last one returns the term's value to an empty continuation. */
  @Override
  public State next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The term has ended: there are no more states");
    }
    return new State(run.take());
  }

  /** Ends the run where it stands, and runs its pending cleanups. */
  @Override
  public void close() {
    run.close();
  }

  /**
   * A state of the machine: either it evaluates a term in an environment, or it returns a value.
   * Later steps do not change it, though they may change the Java objects in it.
   */
  public static final class State {
    private final MachineState state;

    private State(MachineState state) {
      this.state = state;
    }

    /** Whether the control is a value on its way to the continuation, rather than a term. */
    public boolean isReturning() {
      return state.isReturning();
    }

    /**
     * The value that is being returned.
     *
     * @throws IllegalStateException if the control is a term
     */
    public @Nullable Object value() {
      if (!isReturning()) {
        throw new IllegalStateException(
            "This state evaluates " + control() + " and has no value. Check isReturning() first.");
      }
      return state.value();
    }

    /** The value, or the first 100 characters of the term, printed on one line. */
    public String control() {
      return state.control();
    }

    /** The variables in scope by printed name, innermost first. Empty when returning a value. */
    public Map<String, @Nullable Object> environment() {
      return state.environment();
    }

    /**
     * The frames, marks and delimiters, innermost first: {@code (+ 1 [])}, {@code marks {key=2}},
     * {@code prompt for tag 'exit'}. The default prompt that every run starts under is left out.
     */
    public List<String> continuation() {
      return state.continuation();
    }

    /**
     * One line, {@code <term, {environment}, continuation>} or {@code <continuation, value>}, with
     * the first twelve items of each list.
     */
    @Override
    public String toString() {
      return state.toString();
    }
  }
}
