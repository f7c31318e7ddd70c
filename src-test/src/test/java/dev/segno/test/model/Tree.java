package dev.segno.test.model;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/**
 * The plan of a typed program. The first kind ignores its parts, and stands for those of a leaf.
 */
record Tree<K extends Enum<K>>(K kind, int number, List<Tree<K>> parts) {
  static <K extends Enum<K>> Arbitrary<Tree<K>> of(Class<K> kinds, int depth) {
    Arbitrary<K> kind = Arbitraries.of(kinds);
    Arbitrary<Integer> number = Arbitraries.of(0, 1, 2, 3, 4, 5);
    return Arbitraries.recursive(
        () -> Combinators.combine(kind, number).as((k, n) -> new Tree<>(k, n, List.of())),
        part ->
            Combinators.combine(kind, number, part, part)
                .as((k, n, left, right) -> new Tree<>(k, n, List.of(left, right))),
        0,
        depth);
  }

  Tree<K> left() {
    return part(0);
  }

  Tree<K> right() {
    return part(1);
  }

  private Tree<K> part(int index) {
    K first = kind.getDeclaringClass().getEnumConstants()[0];
    return parts.isEmpty() ? new Tree<>(first, index, List.of()) : parts.get(index);
  }

  @Override
  public String toString() {
    return kind + " " + number + (parts.isEmpty() || kind.ordinal() == 0 ? "" : " " + parts);
  }
}
