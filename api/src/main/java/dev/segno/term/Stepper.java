package dev.segno.term;

import dev.segno.internal.term.step.MachineState;
import dev.segno.internal.term.step.SteppedRun;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Runs a {@link Term} one state at a time, for teaching and debugging.
 *
 * <pre>{@code
 * Term term = Term.lambda("n", n -> n).apply(Term.constant(1));
 * List<Stepper.State> states = new ArrayList<>();
 * try (Stepper stepper = Stepper.of(term)) {
 *   stepper.forEachRemaining(states::add);
 * }
 * states.get(states.size() - 1).value(); // => 1
 * }</pre>
 *
 * <p>Nothing runs ahead of the state that is asked for. The stepper does not step into an embedded
 * {@code Expr}, or into a procedure that another run made. A failure that the term does not catch
 * ends the run, and comes out of the call that met it. One thread at a time may use a stepper.
 */
public final class Stepper implements Iterator<Stepper.State>, AutoCloseable {
  private final SteppedRun run;

  private Stepper(SteppedRun run) {
    this.run = run;
  }

  /**
   * Makes a stepper that stands before the first state of a term.
   *
   * @param term the term to run
   * @return the stepper, which should be closed if it is not read to its end
   * @throws TermException if the term has an unbound variable
   */
  public static Stepper of(Term term) {
    return new Stepper(new SteppedRun(term.form));
  }

  /**
   * Runs the term up to its next state, unless that state is already waiting to be read. A failure
   * that the term does not catch is thrown here.
   *
   * @return false if the term has ended or the stepper is closed
   * @throws dev.segno.UncheckedException if the term raises a checked exception, which is the cause
   */
  @Override
  public boolean hasNext() {
    return run.advance();
  }

  /**
   * Runs the term up to its next state, and gives that state. The last state returns the term's
   * value with no work left to do. A failure that the term does not catch is thrown here.
   *
   * @return the next state
   * @throws NoSuchElementException if the term has ended
   * @throws dev.segno.UncheckedException if the term raises a checked exception, which is the cause
   */
  @Override
  public State next() {
    if (!hasNext()) {
      throw new NoSuchElementException("The term has ended: there are no more states");
    }
    return new State(run.take());
  }

  /**
   * Ends the run where it stands, and runs the term's pending cleanups. A failure of a cleanup is
   * thrown here.
   */
  @Override
  public void close() {
    run.close();
  }

  @Override
  public String toString() {
    return run.hasEnded() ? "stepper (ended)" : "stepper (running)";
  }

  /**
   * One moment of a run. A state either evaluates a term with some variables in scope, or returns a
   * value to the work that is left. Later steps do not change a state, though they may change the
   * Java objects in it.
   */
  public static final class State {
    private final MachineState state;

    private State(MachineState state) {
      this.state = state;
    }

    /**
     * Tells the two kinds of state apart.
     *
     * @return true if this state returns a value, and false if it evaluates a term
     */
    public boolean isReturning() {
      return state.isReturning();
    }

    /**
     * Gives the value that this state returns.
     *
     * @return the value, which may be null
     * @throws IllegalStateException if this state evaluates a term
     */
    public @Nullable Object value() {
      if (!isReturning()) {
        throw new IllegalStateException(
            "This state evaluates " + control() + " and has no value. Check isReturning() first.");
      }
      return state.value();
    }

    /**
     * Prints what this state is working on.
     *
     * @return the value, or the first 100 characters of the term, on one line
     */
    public String control() {
      return state.control();
    }

    /**
     * Lists the variables in scope.
     *
     * @return the values by the printed names of their variables, innermost first; empty if this
     *     state returns a value
     */
    public Map<String, @Nullable Object> environment() {
      return state.environment();
    }

    /**
     * Lists the work that is left to do: calls that wait for a value, such as {@code (+ 1 [])},
     * where {@code []} is the place for that value; marks, such as {@code marks {key=2}}; and
     * boundaries, such as {@code prompt for tag 'exit'}.
     *
     * @return the entries, innermost first, without the default prompt that every run starts under
     */
    public List<String> continuation() {
      return state.continuation();
    }

    /**
     * Prints this state on one line, with the first twelve items of each list.
     *
     * @return {@code <term, {environment}, continuation>} or {@code <continuation, value>}
     */
    @Override
    public String toString() {
      return state.toString();
    }
  }
}
