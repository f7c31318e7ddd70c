package dev.segno.generator;

import dev.segno.Fn;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An operator of a {@link Pipeline}: for one element it gives at most one, and never waits. */
sealed interface Stage {
  record Map(Fn<@Nullable Object, @Nullable Object> fn) implements Stage {}

  record Filter(Predicate<@Nullable Object> keep) implements Stage {}

  record TakeWhile(Predicate<@Nullable Object> keep) implements Stage {}

  /** A stage that has a counter of the elements that are left. */
  sealed interface Counting extends Stage {
    long count();
  }

  record Skip(long count) implements Counting {}

  /** The count is at least 1, since a limit of 0 does not start its source. */
  record Limit(long count) implements Counting {}
}
