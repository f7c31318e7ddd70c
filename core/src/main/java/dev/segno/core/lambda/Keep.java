package dev.segno.core.lambda;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a closure, a frame or a new rib keeps of the environment in which it is made. */
public final class Keep {
  /** The environment itself. */
  public static final Keep ALL = new Keep(null, 0);

  private final Code.Local @Nullable [] copied;
  private final int landmarkDepth;

  private Keep(Code.Local @Nullable [] copied, int landmarkDepth) {
    this.copied = copied;
    this.landmarkDepth = landmarkDepth;
  }

  /** A copy of these variables in a rib at depth 1, so that the others can be collected. */
  public static Keep only(List<Code.Local> variables) {
    return new Keep(variables.toArray(new Code.Local[0]), 0);
  }

  /** The environment under a new landmark, which is at {@code depth}. */
  public static Keep underLandmark(int depth) {
    return new Keep(null, depth);
  }

  @Nullable Object[] from(@Nullable Object[] env) {
    if (copied != null) {
      return copy(copied, env);
    }
    return landmarkDepth == 0 ? env : Ribs.landmark(env, landmarkDepth);
  }

  private static @Nullable Object[] copy(Code.Local[] variables, @Nullable Object[] env) {
    @Nullable Object[] rib = new Object[Ribs.FIRST + variables.length];
    rib[Ribs.PARENT] = Ribs.EMPTY;
    for (int i = 0; i < variables.length; i++) {
      rib[Ribs.FIRST + i] = variables[i].value(env);
    }
    return rib;
  }
}
