package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.support.Warnings;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@link Generator#mapConcurrent}. A window holds at most {@code limit} jobs. Each job
 * is a fiber that reads one element and then maps it, and only the newest job can be reading.
 *
 * <pre>
 * reader <-- yield -- [ done | mapping | done | mapping | reading ] <-- advance -- source
 * </pre>
 *
 * <p>The mapping fiber never reads the source itself, since a source that waits would then hold up
 * the results that are ready. That fiber alone changes the fields: the jobs send it their news.
 */
final class ConcurrentMapping<T extends @Nullable Object, U extends @Nullable Object> {
  private final int limit;
  private final Fn<? super T, ? extends Expr<? extends U>> fn;
  private final Generator.Reader<T> source;
  private final Generator.Sink<U> out;

  private final Queue<Job> window = new ArrayDeque<>();

  /** Each job sends at most two changes, so the window bounds the channel. */
  private final Channel<Runnable> news = Channel.bounded(Integer.MAX_VALUE);

  private boolean mayRead = true;
  private boolean hasFailed;

  private static final class Job {
    boolean isDone;

    /** Gives the step that hands on the job's outcome. That step says whether more may follow. */
    @Nullable Fiber<Expr<Boolean>> fiber;

    volatile @Nullable Throwable failure;
  }

  ConcurrentMapping(
      int limit,
      Fn<? super T, ? extends Expr<? extends U>> fn,
      Generator.Reader<T> source,
      Generator.Sink<U> out) {
    this.limit = limit;
    this.fn = fn;
    this.source = source;
    this.out = out;
  }

  Expr<?> run() {
    return Fiber.scope(scope -> Expr.iterate(true, goesOn -> goesOn, goesOn -> step(scope)))
        .ensuring(Expr.exec(this::reportUnread));
  }

  private Expr<Boolean> step(Fiber.Scope scope) {
    if (mayRead && !hasFailed && window.size() < limit) {
      mayRead = false;
      Job job = new Job();
      window.add(job);
      return scope.fork(work(job)).map(fiber -> job.fiber = fiber).thenReturn(true);
    }
    Job oldest = window.element();
    if (oldest.isDone) {
      return oldest
          .fiber
          .join()
          .flatMap(
              handOn -> {
                window.remove();
                return handOn;
              });
    }
    return news.receive()
        .map(
            change -> {
              change.orElseThrow().run();
              return true;
            });
  }

  /** A failure waits for its turn like a result, so the job must not fail the scope with it. */
  private Expr<Expr<Boolean>> work(Job job) {
    return source
        .advance()
        .<Expr<Boolean>>flatMap(found -> found ? map(source.current()) : Expr.of(Expr.of(false)))
        .catching(
            Throwable.class,
            failure -> {
              job.failure = failure;
              return Expr.of(Expr.raise(failure));
            })
        .ensuring(
            news.send(
                () -> {
                  job.isDone = true;
                  hasFailed |= job.failure != null;
                }));
  }

  private Expr<Expr<Boolean>> map(T element) {
    return news.send(() -> mayRead = true)
        .then(DeferExpr.<U>calling(() -> fn.apply(element), "The function given to mapConcurrent"))
        .map(result -> out.yield(result).thenReturn(true));
  }

  private void reportUnread() {
    for (Job job : window) {
      if (job.failure != null) {
        Warnings.warn("mapConcurrent failed at an element that was never asked for.", job.failure);
      }
    }
  }
}
