package dev.segno.generator;

import dev.segno.Fn;
import dev.segno.core.Machine;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.effect.StateCell;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An operator of a {@link Pipeline}: for one element it gives at most one, and never waits. */
sealed interface Stage {
  record Map(Fn<@Nullable Object, @Nullable Object> fn) implements Stage {}

  record Filter(Predicate<@Nullable Object> keep) implements Stage {}

  record TakeWhile(Predicate<@Nullable Object> keep) implements Stage {}

  /** A stage that counts down. The count is a state, so each resumption has its own. */
  abstract sealed class Counting implements Stage {
    private final EffectKey key = new EffectKey("state", "elements left");
    private final long count;

    Counting(long count) {
      this.count = count;
    }

    final StateCell newCounter() {
      return new StateCell(key, count);
    }

    /** Counts one element, and gives how many were left before it. */
    final long countDown(Machine machine) {
      StateCell counter = StateCell.find(key, machine);
      long left = (Long) counter.value;
      if (left > 0) {
        counter.value = left - 1;
      }
      return left;
    }
  }

  final class Skip extends Counting {
    Skip(long count) {
      super(count);
    }
  }

  /** The count is at least 1, since a limit of 0 does not start its source. */
  final class Limit extends Counting {
    Limit(long count) {
      super(count);
    }
  }
}
