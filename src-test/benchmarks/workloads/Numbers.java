/** An immutable linked list, which resumptions can share; {@code null} is the empty one. */
record Numbers(long first, Numbers rest) {
  static Numbers append(Numbers front, Numbers back) {
    // The lists of tree_explore are too long to copy by recursion.
    int length = 0;
    for (Numbers each = front; each != null; each = each.rest) {
      length++;
    }
    long[] values = new long[length];
    int next = 0;
    for (Numbers each = front; each != null; each = each.rest) {
      values[next++] = each.first;
    }
    Numbers joined = back;
    while (next > 0) {
      joined = new Numbers(values[--next], joined);
    }
    return joined;
  }

  long max() {
    long best = first;
    for (Numbers each = rest; each != null; each = each.rest) {
      best = Math.max(best, each.first);
    }
    return best;
  }
}
