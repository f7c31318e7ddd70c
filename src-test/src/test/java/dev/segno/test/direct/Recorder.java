package dev.segno.test.direct;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What both twins of a method call, to leave a record of their events. Where the woven one awaits
 * {@link #later}, the plain one calls {@link #at}.
 */
public final class Recorder {
  /** How the woven twin gets its values. */
  enum Mode {
    /** In place, with no frame. */
    STRAIGHT,
    /** After a capture of the continuation, which a new run resumes. */
    PAUSED
  }

  /** A checked failure. */
  public static final class Checked extends Exception {
    private static final long serialVersionUID = 1L;

    public Checked(Object label) {
      super(String.valueOf(label), null, true, false);
    }
  }

  /** Has operands of every width, and records its construction. */
  public static final class Box {
    public int count;
    private final String text;

    public Box(Recorder recorder, Object first, long second, double third) {
      text = first + "/" + second + "/" + third;
      recorder.log("new " + text);
    }

    @Override
    public String toString() {
      return "Box" + text.hashCode() + ":" + count;
    }
  }

  /** What an abort is to the plain twin. */
  private static final class Stop extends Throwable {
    private static final long serialVersionUID = 1L;
  }

  private record Paused(Continuation<Void, Object> rest) {}

  private static final Effect<Void, Void> PAUSE = Effect.named("pause");
  private static final Effect<Void, Void> ABORT = Effect.named("abort");
  private static final int MOST_TURNS = 40;

  final List<String> events = new ArrayList<>();
  private final Mode mode;
  private final int abortAt;
  int awaits;
  private int turns;

  /** Aborts at the await numbered {@code abortAt}, from 1; at 0, never. */
  Recorder(Mode mode, int abortAt) {
    this.mode = mode;
    this.abortAt = abortAt;
  }

  public <T> T log(T value) {
    events.add(String.valueOf(value));
    return value;
  }

  /** Bounds the loops. */
  public boolean turn() {
    return ++turns < MOST_TURNS;
  }

  /** Has the shape of an await, and spares javac the inference of nested generic calls. */
  public <T> Supplier<T> at(T value) {
    return () -> now(value);
  }

  private <T> T now(T value) {
    if (++awaits == abortAt) {
      throw Recorder.<RuntimeException>unchecked(new Stop());
    }
    log("got " + (value instanceof int[] array ? Arrays.toString(array) : value));
    return value;
  }

  public <T> Expr<T> later(T value) {
    return after(() -> now(value));
  }

  /** Fails on some values, in one of three ways. */
  public int riskyNow(int value) {
    now(value);
    return switch (Math.floorMod(value, 7)) {
      case 0 -> throw new IllegalStateException("state " + value);
      case 1 -> throw Recorder.<RuntimeException>unchecked(new Checked(value));
      case 2 -> throw new InternalError("error " + value);
      default -> value;
    };
  }

  public Expr<Integer> riskyLater(int value) {
    return after(() -> riskyNow(value));
  }

  public <T> T inside(Callable<T> body) throws Exception {
    return body.call();
  }

  /** A resource whose close fails on some values. */
  public AutoCloseable open(int value) {
    log("open " + value);
    return () -> {
      log("close " + value);
      if (value % 3 == 0) {
        throw new Checked("close " + value);
      }
    };
  }

  /** A failure, with those that it suppressed, but not the logical trace. */
  public String describe(Throwable failure) {
    // The JVM's own messages name the slots of locals, and vanish once a method is hot.
    boolean isOurs = failure instanceof Checked || failure instanceof IllegalStateException;
    return failure.getClass().getSimpleName()
        + (isOurs ? failure.getMessage() : "")
        + Stream.of(failure.getSuppressed())
            .filter(Checked.class::isInstance)
            .map(this::describe)
            .toList();
  }

  /** Runs a woven twin to its end. */
  Object finish(Expr<Object> program) throws Exception {
    Object result =
        Handler.identity()
            .control(PAUSE, (unit, rest) -> Expr.<Object>of(new Paused(rest)))
            .abort(ABORT, unit -> Expr.<Object>of("aborted"))
            .handle(program)
            .runChecked();
    while (result instanceof Paused paused) {
      result = paused.rest().resume(null).runChecked();
    }
    return result;
  }

  private <T> Expr<T> after(Supplier<T> step) {
    if (awaits + 1 == abortAt) {
      awaits++;
      return ABORT.perform().map(unit -> null);
    }
    return mode == Mode.STRAIGHT ? Expr.call(step::get) : PAUSE.perform().map(unit -> step.get());
  }

  @SuppressWarnings("unchecked")
  private static <X extends Throwable> X unchecked(Throwable failure) throws X {
    throw (X) failure;
  }
}
