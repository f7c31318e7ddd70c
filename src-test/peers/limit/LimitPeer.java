import java.util.NoSuchElementException;
import java.util.PrimitiveIterator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.LongUnaryOperator;

/** The floor: the same answers from plain Java, with no control effects at all. */
public final class LimitPeer implements Harness.Peer {
  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "product_early" -> LimitPeer::productEarly;
      case "iterator" -> n -> sumBelow(n + 1);
      case "nqueens" -> n -> queens((int) n, (int) n, null);
      case "generator" -> n -> sum(new InOrder(n));
      case "tree_explore" -> n -> new Explorer().run(n);
      case "triples" -> LimitPeer::triples;
      case "parsing_dollars" -> LimitPeer::parsingDollars;
      case "resume_nontail" -> LimitPeer::resumeNontail;
      case "handler_sieve" -> LimitPeer::sieve;
      case "ctak" -> n -> tak(3 * n, 2 * n, n);
      case "gen_flat" -> n -> sum(new Range(n));
      case "gen_tree" -> LimitPeer::genTree;
      case "bind_loop" -> LimitPeer::sumBelow;
      case "bind_deep" -> onLargeStack(LimitPeer::bindDeep);
      default -> throw new IllegalArgumentException(name);
    };
  }

  private record Cell(int head, Cell tail) {}

  private static long mix(long x, long y) {
    return Math.abs(x - 503 * y + 37) % 1009;
  }

  private static long sumBelow(long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
      sum += i;
    }
    return sum;
  }

  private static long productEarly(long n) {
    Cell list = null;
    for (int i = 0; i <= 1000; i++) {
      list = new Cell(i, list);
    }
    long sum = 0;
    for (long i = 0; i < n; i++) {
      sum += product(list);
    }
    return sum;
  }

  private static long product(Cell list) {
    long product = 1;
    for (; list != null; list = list.tail) {
      if (list.head == 0) {
        return 0;
      }
      product *= list.head;
    }
    return product;
  }

  private static long queens(int size, int remaining, Cell placed) {
    if (remaining == 0) {
      return 1;
    }
    long count = 0;
    for (int row = 1; row <= size; row++) {
      if (!attacked(row, placed)) {
        count += queens(size, remaining - 1, new Cell(row, placed));
      }
    }
    return count;
  }

  private static boolean attacked(int row, Cell placed) {
    for (int distance = 1; placed != null; placed = placed.tail, distance++) {
      int gap = placed.head - row;
      if (gap == 0 || gap == distance || gap == -distance) {
        return true;
      }
    }
    return false;
  }

  private static final class Explorer {
    private long state;
    private long best;
    private final long[] path = new long[64];

    long run(long height) {
      Tree tree = Tree.complete(height);
      for (int round = 0; round < 10; round++) {
        best = 0;
        visit(tree, 0);
        state = best;
      }
      return state;
    }

    private void visit(Tree tree, int depth) {
      if (tree == null) {
        long result = state;
        for (int i = depth - 1; i >= 0; i--) {
          result = mix(path[i], result);
        }
        best = Math.max(best, result);
        return;
      }
      path[depth] = tree.value();
      state = mix(state, tree.value());
      visit(tree.left(), depth + 1);
      state = mix(state, tree.value());
      visit(tree.right(), depth + 1);
    }
  }

  private static long triples(long n) {
    long sum = 0;
    for (long a = n; a >= 1; a--) {
      for (long b = a - 1; b >= 1; b--) {
        for (long c = b - 1; c >= 1; c--) {
          if (a + b + c == n) {
            sum = (sum + 53 * a + 2809 * b + 148877 * c) % 1_000_000_007;
          }
        }
      }
    }
    return sum;
  }

  private static final class Dollars {
    private final long lines;
    private long line;
    private long left;

    Dollars(long lines) {
      this.lines = lines;
    }

    int read() {
      if (line > lines) {
        return -1;
      }
      if (left == 0) {
        left = ++line;
        return '\n';
      }
      left--;
      return '$';
    }
  }

  private static long parsingDollars(long n) {
    Dollars source = new Dollars(n);
    long sum = 0;
    long count = 0;
    while (true) {
      int c = source.read();
      if (c == '$') {
        count++;
      } else if (c == '\n') {
        sum += count;
        count = 0;
      } else {
        return sum;
      }
    }
  }

  private static long resumeNontail(long n) {
    long value = 0;
    for (int round = 0; round < 1000; round++) {
      for (long i = 1; i <= n; i++) {
        value = mix(i, value);
      }
    }
    return value;
  }

  private static long sieve(long n) {
    Cell primes = null;
    long sum = 0;
    for (int i = 2; i < n; i++) {
      Cell divisor = primes;
      while (divisor != null && i % divisor.head != 0) {
        divisor = divisor.tail;
      }
      if (divisor == null) {
        primes = new Cell(i, primes);
        sum += i;
      }
    }
    return sum;
  }

  private static long tak(long x, long y, long z) {
    return y < x ? tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) : z;
  }

  private static long sum(PrimitiveIterator.OfLong values) {
    long sum = 0;
    while (values.hasNext()) {
      sum += values.nextLong();
    }
    return sum;
  }

  private static long genTree(long height) {
    long checksum = 0;
    for (InOrder values = new InOrder(height); values.hasNext(); ) {
      checksum = Tree.checksum(checksum, values.nextLong());
    }
    return checksum;
  }

  private static final class Range implements PrimitiveIterator.OfLong {
    private final long end;
    private long next;

    Range(long end) {
      this.end = end;
    }

    @Override
    public boolean hasNext() {
      return next < end;
    }

    @Override
    public long nextLong() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      return next++;
    }
  }

  private static final class InOrder implements PrimitiveIterator.OfLong {
    private final Tree[] pending;
    private int size;

    InOrder(long height) {
      pending = new Tree[(int) height];
      descend(Tree.complete(height));
    }

    private void descend(Tree tree) {
      for (; tree != null; tree = tree.left()) {
        pending[size++] = tree;
      }
    }

    @Override
    public boolean hasNext() {
      return size > 0;
    }

    @Override
    public long nextLong() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      Tree tree = pending[--size];
      descend(tree.right());
      return tree.value();
    }
  }

  private static long bindDeep(long depth) {
    long sum = 0;
    for (int round = 0; round < 10; round++) {
      sum += deep(depth);
    }
    return sum;
  }

  private static long deep(long i) {
    return i == 0 ? 0 : deep(i - 1) + i;
  }

  private static LongUnaryOperator onLargeStack(LongUnaryOperator workload) {
    Executor thread =
        Executors.newSingleThreadExecutor(task -> new Thread(null, task, "deep", 512L << 20));
    return n -> CompletableFuture.supplyAsync(() -> workload.applyAsLong(n), thread).join();
  }
}
