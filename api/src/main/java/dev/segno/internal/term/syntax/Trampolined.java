package dev.segno.internal.term.syntax;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;

/**
 * A recursive computation that keeps its pending calls on the heap, for the passes over a term.
 *
 * <p>The machine could do this too, but a pass would then count against the caller's limits on
 * depth and nested runs.
 */
public sealed interface Trampolined<T> {
  /** A finished computation. */
  record Done<T>(T value) implements Trampolined<T> {}

  /** A computation whose result goes on to {@code next}. */
  record Then<A, T>(Trampolined<A> first, Function<? super A, Trampolined<T>> next)
      implements Trampolined<T> {}

  static <T> Trampolined<T> done(T value) {
    return new Done<>(value);
  }

  /** A recursive call, made only when its turn comes. */
  static <T> Trampolined<T> later(Supplier<Trampolined<T>> call) {
    return done(call).then(Supplier::get);
  }

  /** The results of {@code item} for each index below {@code count}, in order. */
  static <T> Trampolined<List<T>> each(int count, IntFunction<Trampolined<T>> item) {
    return later(() -> collect(count, item, new ArrayList<>(count)));
  }

  private static <T> Trampolined<List<T>> collect(
      int count, IntFunction<Trampolined<T>> item, List<T> results) {
    if (results.size() == count) {
      return done(results);
    }
    return item.apply(results.size())
        .then(
            result -> {
              results.add(result);
              return collect(count, item, results);
            });
  }

  /** Runs {@code body} with new entries in {@code scope}, and then brings back those they hid. */
  static <K, V, T> Trampolined<T> shadowing(
      Map<K, V> scope, List<K> keys, IntFunction<V> value, Supplier<Trampolined<T>> body) {
    List<V> hidden = new ArrayList<>(keys.size());
    for (int i = 0; i < keys.size(); i++) {
      hidden.add(scope.put(keys.get(i), value.apply(i)));
    }
    return later(body)
        .map(
            result -> {
              for (int i = 0; i < keys.size(); i++) {
                scope.put(keys.get(i), hidden.get(i));
              }
              return result;
            });
  }

  default <U> Trampolined<U> then(Function<? super T, Trampolined<U>> next) {
    return new Then<>(this, next);
  }

  default <U> Trampolined<U> map(Function<? super T, ? extends U> fn) {
    return then(value -> done(fn.apply(value)));
  }

  /** Runs the computation. */
  @SuppressWarnings("unchecked") // Each pending function takes the result of the one above it.
  default T result() {
    Deque<Function<Object, Trampolined<?>>> pending = new ArrayDeque<>();
    Trampolined<?> current = this;
    while (true) {
      if (current instanceof Then<?, ?> then) {
        pending.push((Function<Object, Trampolined<?>>) (Function<?, ?>) then.next());
        current = then.first();
      } else if (pending.isEmpty()) {
        return ((Done<T>) current).value();
      } else {
        current = pending.pop().apply(((Done<?>) current).value());
      }
    }
  }
}
