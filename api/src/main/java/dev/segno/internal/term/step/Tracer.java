package dev.segno.internal.term.step;

import dev.segno.Expr;
import dev.segno.core.Machine;
import dev.segno.core.lambda.BodyFrame;
import dev.segno.core.lambda.Cell;
import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.compile.Compiler;
import dev.segno.internal.term.compile.Layout.Shape;
import dev.segno.internal.term.compile.Plan;
import dev.segno.internal.term.compile.Probes;
import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Place;
import dev.segno.internal.term.syntax.Spelling;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles one run of a term with probes, which report each state of the machine. */
final class Tracer implements Probes {
  private final Place root;
  private final Consumer<MachineState> observer;

  /** A closure may outlive the stepper, or go to another thread. There it reports nothing. */
  private volatile @Nullable Thread watched;

  private Assignments assignments = new Assignments();

  /** The continuation that the last state gave a value to, if it was such a state. */
  private @Nullable ContinuationView returnedTo;

  Tracer(Form term, Consumer<MachineState> observer) {
    this.root = Place.of(term);
    this.observer = observer;
  }

  Expr<@Nullable Object> compile() {
    return Compiler.compile(root, this);
  }

  /** Reports the states on this thread alone, or on none. */
  void watch(@Nullable Thread thread) {
    watched = thread;
  }

  /** Reports the final state, unless the term's own last step has. */
  void finished(@Nullable Object value) {
    if (returnedTo == null || returnedTo.entries().findAny().isPresent()) {
      observer.accept(MachineState.returning(value, Stream::empty));
    }
  }

  @Override
  public boolean showsEverything() {
    return true;
  }

  @Override
  public Plan evaluating(Form form, Plan plan) {
    return plan.probed(
        (shape, next) ->
            new Watcher(next) {
              @Override
              void report(Machine machine, @Nullable Object[] env) {
                returnedTo = null;
                observer.accept(
                    MachineState.evaluating(
                        () -> root.printer().brief(form),
                        new EnvironmentView(root.printer(), shape, env, assignments),
                        new ContinuationView(machine)::entries));
              }
            });
  }

  @Override
  public Plan returning(Plan plan) {
    return plan.probed(
        (shape, direct) ->
            new Code.Probe() {
              @Override
              protected Code observe(Machine machine, @Nullable Object[] env) throws Exception {
                Object value = operand(direct, env);
                if (isWatching()) {
                  ContinuationView view = new ContinuationView(machine);
                  returnedTo = view;
                  observer.accept(MachineState.returning(value, view::entries));
                }
                return new Code.Constant(value);
              }
            });
  }

  @Override
  public Plan waiting(Form form, int hole, @Nullable Identifier[] temporaries, Plan rest) {
    return rest.probed((shape, next) -> new Hole(form, hole, temporaries, shape.parent(), next));
  }

  @Override
  public Plan assigning(Plan cell) {
    return Plan.node(
        List.of(cell),
        codes ->
            new Code.HostCall() {
              @Override
              protected Cell value(@Nullable Object[] env) throws Exception {
                Cell target = (Cell) operand(codes.get(0), env);
                if (isWatching()) {
                  assignments = assignments.before(target);
                }
                return target;
              }
            });
  }

  private boolean isWatching() {
    return Thread.currentThread() == watched;
  }

  /** Reports a state on the way to {@code next}. */
  private abstract class Watcher extends Code.Probe {
    private final Code next;

    Watcher(Code next) {
      this.next = next;
    }

    abstract void report(Machine machine, @Nullable Object[] env);

    @Override
    protected final Code observe(Machine machine, @Nullable Object[] env) {
      if (isWatching()) {
        report(machine, env);
      }
      return next;
    }
  }

  /** The body of a frame: a form that waits for one of its operands. */
  final class Hole extends Watcher {
    private final Form form;
    private final int index;
    private final @Nullable Identifier[] temporaries;
    private final Shape shape;

    private Hole(Form form, int index, @Nullable Identifier[] temporaries, Shape shape, Code next) {
      super(next);
      this.form = form;
      this.index = index;
      this.temporaries = temporaries;
      this.shape = shape;
    }

    /** Reports a value that comes from an operator, a prompt or a marked frame. */
    @Override
    void report(Machine machine, @Nullable Object[] env) {
      boolean reported =
          returnedTo != null
              && returnedTo.frames() instanceof BodyFrame top
              && top.body == this
              && top.next == machine.frames();
      returnedTo = null;
      if (!reported) {
        ContinuationView rest = new ContinuationView(machine);
        observer.accept(
            MachineState.returning(
                env[Ribs.FIRST],
                () -> Stream.concat(Stream.of(describe(Ribs.parent(env))), rest.entries())));
      }
    }

    /** The form, with the values so far in place of their operands. */
    String describe(@Nullable Object[] env) {
      return root.printer()
          .brief(form, index, i -> temporaries[i] == null ? null : operandText(i, env));
    }

    private String operandText(int operand, @Nullable Object[] env) {
      Shape holder = shape;
      while (!holder.variables().contains(temporaries[operand])) {
        holder = holder.parent();
      }
      return Spelling.value(Ribs.ancestor(env, shape.depth(), holder.depth())[Ribs.FIRST]);
    }
  }
}
