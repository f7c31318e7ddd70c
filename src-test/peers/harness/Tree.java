/** A binary tree; {@code null} is the empty one. */
public record Tree(Tree left, long value, Tree right) {
  /** The complete tree of the given height, in which the two children of a node are one object. */
  public static Tree complete(long height) {
    Tree tree = null;
    for (long level = 1; level <= height; level++) {
      tree = new Tree(tree, level, tree);
    }
    return tree;
  }

  /** One step of the order-sensitive checksum of gen_tree. */
  public static long checksum(long sofar, long value) {
    return (sofar * 31 + value) & 0x3FFFFFFF;
  }
}
