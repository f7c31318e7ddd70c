package dev.segno.generator;

import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * {@link Generator#merge}. Each source runs in a fiber, and reports to the merging fiber.
 *
 * <pre>
 * source --- Element(value) ---> merging fiber --- yield ---> reader
 *        <-- go on -------------               <-- next ----
 * </pre>
 *
 * <p>A source waits until the reader has asked for the element after its own, so it has at most one
 * report outstanding.
 */
final class Merging<T extends @Nullable Object> {
  /** What the merging fiber does for one report. It gives how many sources have ended by that. */
  private final Channel<Expr<Integer>> reports = Channel.bounded(Integer.MAX_VALUE);

  private final List<Fiber<?>> fibers = new ArrayList<>();
  private final Generator.Sink<T> out;

  private Merging(Generator.Sink<T> out) {
    this.out = out;
  }

  static <T extends @Nullable Object> Expr<?> of(
      List<? extends Generator<? extends T>> sources, Generator.Sink<T> out) {
    return Fiber.scope(
        scope -> {
          Merging<T> merging = new Merging<>(out);
          return Expr.range(0, sources.size(), at -> merging.start(scope, sources.get(at), at))
              .then(Expr.iterate(sources.size(), running -> running > 0, merging::takeReport));
        });
  }

  /** The join raises what ended the source, if that was not its last element. */
  private Expr<?> start(Fiber.Scope scope, Generator<? extends T> source, int index) {
    Channel<Boolean> goOn = Channel.bounded(1);
    Expr<?> feed =
        source.each(
            element ->
                reports
                    .send(out.yield(element).then(goOn.send(true)).thenReturn(0))
                    .then(goOn.receive()));
    Expr<Integer> end = Expr.defer(() -> fibers.get(index).join()).thenReturn(1);
    return scope.fork(feed.ensuring(reports.send(end))).map(fibers::add);
  }

  private Expr<Integer> takeReport(int running) {
    return reports.receive().flatMap(Optional::orElseThrow).map(ended -> running - ended);
  }
}
