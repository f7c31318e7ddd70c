import java.util.NoSuchElementException;
import java.util.PrimitiveIterator;
import java.util.concurrent.FutureTask;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import java.util.stream.Stream;

/** The public API of Java 25: scoped values and virtual threads. */
public final class JdkPeer implements Harness.Peer {
  private static final ScopedValue<Long> PARAM = ScopedValue.newInstance();

  @Override
  public LongUnaryOperator workload(String name) {
    // Hand-offs are fastest on one carrier thread, spawning is fastest on all of them.
    if (!name.equals("fiber_spawn")) {
      System.setProperty("jdk.virtualThreadScheduler.parallelism", "1");
    }
    return switch (name) {
      case "param_bind_read" -> JdkPeer::paramBindRead;
      case "param_read" -> n -> ScopedValue.where(PARAM, 3L).call(() -> readUnder(16, n));
      case "gen_flat" -> onVirtualThread(JdkPeer::genFlat);
      case "gen_operators" -> JdkPeer::streamOperators;
      case "gen_tree" -> onVirtualThread(JdkPeer::genTree);
      case "fiber_spawn" -> onVirtualThread(JdkPeer::fiberSpawn);
      case "fiber_pingpong" -> onVirtualThread(JdkPeer::fiberPingPong);
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static long streamOperators(long n) {
    return Stream.iterate(0L, i -> i < n, i -> i + 1)
        .filter(i -> i % 2 == 0)
        .map(i -> i * 3)
        .reduce(0L, Long::sum);
  }

  private static long paramBindRead(long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
      sum += ScopedValue.where(PARAM, i).call(PARAM::get);
    }
    return sum;
  }

  private static long readUnder(long others, long n) {
    if (others == 0) {
      return readLoop(n);
    }
    return ScopedValue.where(ScopedValue.<Long>newInstance(), others)
        .call(() -> readUnder(others - 1, n));
  }

  private static long readLoop(long n) {
    long sum = 0;
    for (long i = 0; i < n; i++) {
      sum += PARAM.get();
    }
    return sum;
  }

  /** A one-slot hand-off from one thread to one other, which strictly take turns. */
  private static final class Slot {
    private long value;
    private volatile boolean full;
    private volatile Thread taker;

    void put(long next) {
      value = next;
      full = true;
      LockSupport.unpark(taker);
    }

    long take() {
      if (taker == null) {
        taker = Thread.currentThread();
      }
      while (!full) {
        LockSupport.park();
      }
      full = false;
      return value;
    }
  }

  /**
   * A generator of values that are not negative; the producer runs only while a value is awaited.
   */
  private static final class Generator implements PrimitiveIterator.OfLong {
    private static final long END = -1;
    private static final long NONE = -2;
    private final Slot requests = new Slot();
    private final Slot values = new Slot();
    private long next = NONE;

    Generator(Consumer<Generator> producer) {
      Thread.startVirtualThread(
          () -> {
            requests.take();
            producer.accept(this);
            values.put(END);
          });
    }

    void emit(long value) {
      values.put(value);
      requests.take();
    }

    @Override
    public boolean hasNext() {
      if (next == NONE) {
        requests.put(0);
        next = values.take();
      }
      return next != END;
    }

    @Override
    public long nextLong() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      long value = next;
      next = NONE;
      return value;
    }
  }

  private static long genFlat(long n) {
    Generator values =
        new Generator(
            out -> {
              for (long i = 0; i < n; i++) {
                out.emit(i);
              }
            });
    long sum = 0;
    while (values.hasNext()) {
      sum += values.nextLong();
    }
    return sum;
  }

  private static void walk(Tree tree, Generator out) {
    if (tree == null) {
      return;
    }
    walk(tree.left(), out);
    out.emit(tree.value());
    walk(tree.right(), out);
  }

  private static long genTree(long height) {
    Generator values = new Generator(out -> walk(Tree.complete(height), out));
    long checksum = 0;
    while (values.hasNext()) {
      checksum = Tree.checksum(checksum, values.nextLong());
    }
    return checksum;
  }

  private static long fiberSpawn(long n) throws InterruptedException {
    long sum = 0;
    for (int round = 0; round < 3; round++) {
      Thread[] fibers = new Thread[(int) n];
      long[] results = new long[fibers.length];
      for (int i = 0; i < fibers.length; i++) {
        int index = i;
        fibers[i] = Thread.startVirtualThread(() -> results[index] = index);
      }
      for (int i = 0; i < fibers.length; i++) {
        fibers[i].join();
        sum += results[i];
      }
    }
    return sum;
  }

  private static long fiberPingPong(long n) throws InterruptedException {
    Slot there = new Slot();
    Slot back = new Slot();
    Thread pong =
        Thread.startVirtualThread(
            () -> {
              for (long i = 0; i < n; i++) {
                back.put(there.take() + 1);
              }
            });
    long token = 0;
    for (long i = 0; i < n; i++) {
      there.put(token);
      token = back.take();
    }
    pong.join();
    return token;
  }

  private interface Blocking {
    long apply(long n) throws InterruptedException;
  }

  private static LongUnaryOperator onVirtualThread(Blocking workload) {
    return n -> {
      FutureTask<Long> task = new FutureTask<>(() -> workload.apply(n));
      Thread.startVirtualThread(task);
      try {
        return task.get();
      } catch (Exception failure) {
        throw new IllegalStateException(failure);
      }
    };
  }
}
