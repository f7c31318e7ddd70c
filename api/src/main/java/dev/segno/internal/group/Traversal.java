package dev.segno.internal.group;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.KeyMap;
import dev.segno.core.Node;
import dev.segno.core.Snapshot;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.PrimitiveExpr;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.threadstate.CarriedValue;
import dev.segno.internal.threadstate.TaskMdc;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run of {@code Fiber.traverse}: a group of fibers, each of which takes item after item. */
public final class Traversal {
  private record Item(int index, @Nullable Object value) {}

  private final Fn<@Nullable Object, @Nullable Object> body;

  // Guarded by this object.
  private final Iterator<?> items;
  private final List<@Nullable Object> results = new ArrayList<>();

  private Traversal(Iterator<?> items, Fn<@Nullable Object, @Nullable Object> body) {
    this.items = items;
    this.body = body;
  }

  public static <T extends @Nullable Object> Expr<T> of(
      int limit, Iterable<?> items, Fn<@Nullable Object, @Nullable Object> body) {
    return new WaitExpr<>() {
      @Override
      protected Object begin(Task task) {
        return new Traversal(items.iterator(), body).start(limit);
      }
    };
  }

  private Expr<?> start(int limit) {
    List<Node> workers = new ArrayList<>();
    for (Item first; workers.size() < limit && (first = next()) != null; ) {
      workers.add(worker(first));
    }
    return workers.isEmpty()
        ? Expr.of(List.of())
        : FiberGroup.of(workers, FiberGroup.Purpose.TRAVERSE)
            .map(unused -> Collections.unmodifiableList(results));
  }

  private synchronized @Nullable Item next() {
    if (!items.hasNext()) {
      return null;
    }
    Item item = new Item(results.size(), items.next());
    results.add(null);
    return item;
  }

  private synchronized @Nullable Item finish(Item done, @Nullable Object result) {
    results.set(done.index, result);
    return next();
  }

  private Node worker(Item first) {
    return PrimitiveExpr.of(
        machine -> new Worker(Task.of(machine).locals, (Snapshot) machine.caller()).from(first));
  }

  /** What a fiber had at its start. Each item gets the same, whichever fiber happens to take it. */
  private final class Worker {
    private final @Nullable KeyMap locals;
    private final Snapshot bindings;
    private final Runnable restoreMdc = TaskMdc.saved();

    Worker(@Nullable KeyMap locals, Snapshot bindings) {
      this.locals = locals;
      this.bindings = bindings;
    }

    Expr<?> from(@Nullable Item item) {
      if (item == null) {
        return Expr.unit();
      }
      Expr<@Nullable Object> work =
          new WaitExpr<>() {
            @Override
            protected Node begin(Task task) throws Exception {
              task.locals = locals;
              restoreMdc.run();
              if (bindings.watched() != null) {
                task.machine.setBindings(CarriedValue.copyAll(bindings));
              }
              return Casts.returned(body.apply(item.value), "The body of Fiber.traverse");
            }
          };
      return work.flatMap(result -> from(finish(item, result)));
    }
  }
}
