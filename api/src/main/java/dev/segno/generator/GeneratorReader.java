package dev.segno.generator;

import dev.segno.Continuation;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.PromptTag;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Node;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.EnterExpr;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * One run of a generator, advanced by steps of a program. It is {@code each} with a consumer that
 * suspends, and the next {@code advance} resumes that consumer.
 *
 * <pre>
 * during advance:  generator -> [each] -> [PAUSE] -> [Advancing] -> [bracket] -> caller of advance
 * in between:      rest = consumer -> [the paused generator]
 * </pre>
 *
 * <p>Each advance is a {@code bracket}, so no continuation can finish one twice. Any fiber may
 * advance the reader, so this object guards the fields.
 */
final class GeneratorReader<T extends @Nullable Object> implements Generator.Reader<T> {
  private static final PromptTag<Boolean> PAUSE = PromptTag.named("pause of a generator");

  private enum Status {
    NEW,
    PAUSED,
    ENDED,
    /** An advance is under way, or was left before it had an outcome. */
    UNSETTLED,
    CLOSED
  }

  private final Generator<T> source;
  private final Expr<Boolean> advance =
      Expr.bracket(Expr.exec(this::claim), claimed -> step(), claimed -> Expr.exec(this::release));

  private Status status = Status.NEW;
  private boolean isClaimed;
  private @Nullable T current;

  /** Kept during an advance too, which may be cancelled before it has resumed this. */
  private @Nullable Continuation<@Nullable Void, Boolean> rest;

  private GeneratorReader(Generator<T> source) {
    this.source = source;
  }

  static <T extends @Nullable Object, R extends @Nullable Object> Expr<R> reading(
      Generator<T> source, Fn<Generator.Reader<T>, ? extends Expr<? extends R>> body) {
    return Expr.<GeneratorReader<T>, R>bracket(
        Expr.call(() -> new GeneratorReader<>(source)),
        reader -> Casts.<Expr<R>>typed(Casts.returned(body.apply(reader), "The body of reading")),
        GeneratorReader::close);
  }

  @Override
  public Expr<Boolean> advance() {
    return advance;
  }

  @Override
  public synchronized T current() {
    if (status != Status.PAUSED) {
      throw new NoSuchElementException(
          "This Reader is at no element. Call current() only after advance() has given true.");
    }
    return current;
  }

  private synchronized void claim() {
    if (status == Status.CLOSED) {
      throw closedError();
    }
    if (isClaimed) {
      throw new ControlException(
          "This Reader is already being advanced, from inside its own generator or by another"
              + " fiber. Advance it from one place at a time.");
    }
    if (status == Status.UNSETTLED) {
      throw new ControlException(
          "This Reader cannot go on: a timeout, a cancellation or an abort ended its last advance(),"
              + " and its generator with it. To wait again after a timeout, fork the advance() and"
              + " put the timeout around the join.");
    }
    isClaimed = true;
  }

  private synchronized void release() {
    isClaimed = false;
  }

  private synchronized Expr<Boolean> step() {
    if (status == Status.ENDED || status == Status.CLOSED) {
      return Expr.of(false);
    }
    settle(Status.UNSETTLED);
    Expr<Boolean> onward =
        rest != null ? rest.resume(null) : source.each(this::pauseAt).map(end -> ended());
    return EnterExpr.of(new Advancing(), PAUSE.prompt0(onward));
  }

  private Expr<@Nullable Void> pauseAt(T element) {
    return PAUSE.control(paused -> Expr.of(keep(element, paused)));
  }

  private synchronized boolean keep(T element, Continuation<@Nullable Void, Boolean> paused) {
    if (status == Status.CLOSED) {
      throw closedError(); // A receiver that fails has its continuation discarded.
    }
    status = Status.PAUSED;
    current = element;
    rest = paused;
    return true;
  }

  private boolean ended() {
    settle(Status.ENDED);
    return false;
  }

  private synchronized void settle(Status next) {
    current = null;
    if (status != Status.CLOSED) {
      status = next;
    }
  }

  private synchronized Expr<?> close() {
    Expr<?> cleanups = rest == null ? Expr.unit() : rest.discard();
    rest = null;
    settle(Status.CLOSED);
    return cleanups;
  }

  private static ControlException closedError() {
    return new ControlException(
        "This Reader was used after its reading(...) had ended. Advance it only in the Expr that"
            + " the body of reading returns.");
  }

  @Override
  public String toString() {
    return "reader of " + source;
  }

  /** Sees a failure leave the generator. A catch clause could not let a continuable one pass. */
  private final class Advancing extends Delimiter {
    Advancing() {
      super(0);
    }

    @Override
    public @Nullable Node onExit(Exit exit) {
      if (exit.failure() != null) {
        settle(Status.ENDED);
      }
      return null;
    }
  }
}
