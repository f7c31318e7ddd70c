package dev.segno.internal.term;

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
sealed interface Deep<T> {
  /** A finished computation. */
  record Done<T>(T value) implements Deep<T> {}

  /** A computation whose result goes on to {@code next}. */
  record Then<A, T>(Deep<A> first, Function<? super A, Deep<T>> next) implements Deep<T> {}

  static <T> Deep<T> done(T value) {
    return new Done<>(value);
  }

  /** A recursive call, made only when its turn comes. */
  static <T> Deep<T> later(Supplier<Deep<T>> call) {
    return done(call).then(Supplier::get);
  }

  /** The results of {@code item} for each index below {@code count}, in order. */
  static <T> Deep<List<T>> each(int count, IntFunction<Deep<T>> item) {
    return later(() -> collect(count, item, new ArrayList<>(count)));
  }

  private static <T> Deep<List<T>> collect(int count, IntFunction<Deep<T>> item, List<T> results) {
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
  static <K, V, T> Deep<T> shadowing(
      Map<K, V> scope, List<K> keys, IntFunction<V> value, Supplier<Deep<T>> body) {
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

  default <U> Deep<U> then(Function<? super T, Deep<U>> next) {
    return new Then<>(this, next);
  }

  default <U> Deep<U> map(Function<? super T, ? extends U> fn) {
    return then(value -> done(fn.apply(value)));
  }

  /** Runs the computation. */
  @SuppressWarnings("unchecked") // Each pending function takes the result of the one above it.
  default T result() {
    Deque<Function<Object, Deep<?>>> pending = new ArrayDeque<>();
    Deep<?> current = this;
    while (true) {
      if (current instanceof Then<?, ?> then) {
        pending.push((Function<Object, Deep<?>>) (Function<?, ?>) then.next());
        current = then.first();
      } else if (pending.isEmpty()) {
        return ((Done<T>) current).value();
      } else {
        current = pending.pop().apply(((Done<?>) current).value());
      }
    }
  }
}
