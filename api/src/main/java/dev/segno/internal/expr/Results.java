package dev.segno.internal.expr;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The results of a traversal so far. Immutable, so that each resumption has its own. */
public final class Results {
  public static final Results NONE = new Results(null, null, 0);

  private final @Nullable Results earlier;
  private final @Nullable Object latest;
  private final int size;

  private Results(@Nullable Results earlier, @Nullable Object latest, int size) {
    this.earlier = earlier;
    this.latest = latest;
    this.size = size;
  }

  public Results and(@Nullable Object value) {
    return new Results(this, value, size + 1);
  }

  public int size() {
    return size;
  }

  public <T extends @Nullable Object> List<T> toList() {
    @Nullable Object[] values = new Object[size];
    for (Results results = this; results.earlier != null; results = results.earlier) {
      values[results.size - 1] = results.latest;
    }
    return Casts.typed(Collections.unmodifiableList(Arrays.asList(values)));
  }
}
