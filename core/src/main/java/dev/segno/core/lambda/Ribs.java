package dev.segno.core.lambda;

import org.jspecify.annotations.Nullable;

/**
 * Environments. One is a chain of ribs, each an array that holds its parent and then its variables.
 * A rib never changes once it is in a chain, so continuations and threads can share it.
 *
 * <pre>
 *   depth   18        17       16 (landmark)       15              0
 *          [ . x y]-&gt;[ . z]-&gt;[ . shortcut]-&gt;[ . w]-&gt; ... -&gt;[]
 * </pre>
 *
 * <p>The compiler knows the depth of every rib. At each multiple of {@link #SPACING} it puts a
 * landmark, whose shortcut clears the lowest set bit of the depth, as in a Fenwick tree. So a
 * variable {@code d} ribs away takes O(log^2 d) steps to reach.
 */
public final class Ribs {
  /** The environment at depth 0. */
  public static final @Nullable Object[] EMPTY = {};

  /** The slot of a rib's first variable, and so of a call's first argument. */
  public static final int FIRST = 1;

  static final int PARENT = 0;
  private static final int SHORTCUT = 1;
  private static final int SPACING = 8;

  private Ribs() {}

  /** Whether the rib at this depth has to be a landmark. */
  public static boolean isLandmark(int depth) {
    return depth % SPACING == 0;
  }

  /** A rib that holds these values, and has no parent yet. */
  public static @Nullable Object[] of(@Nullable Object... values) {
    @Nullable Object[] rib = new Object[FIRST + values.length];
    System.arraycopy(values, 0, rib, FIRST, values.length);
    return rib;
  }

  /** The rib that {@code rib} extends. */
  public static @Nullable Object[] parent(@Nullable Object[] rib) {
    return (Object[]) rib[PARENT];
  }

  /** The landmark at {@code depth}, on top of {@code parent}. */
  static @Nullable Object[] landmark(@Nullable Object[] parent, int depth) {
    return new Object[] {parent, ancestor(parent, depth - 1, shortcutFrom(depth))};
  }

  /** The rib at depth {@code to} in the chain of {@code rib}, whose own depth is {@code from}. */
  public static @Nullable Object[] ancestor(@Nullable Object[] rib, int from, int to) {
    if (from - to == 1) {
      return parent(rib);
    }
    @Nullable Object[] current = rib;
    int depth = from;
    while (depth > to) {
      boolean jumps = isLandmark(depth) && shortcutFrom(depth) >= to;
      current = (Object[]) current[jumps ? SHORTCUT : PARENT];
      depth = jumps ? shortcutFrom(depth) : depth - 1;
    }
    return current;
  }

  private static int shortcutFrom(int depth) {
    return depth - Integer.lowestOneBit(depth);
  }
}
