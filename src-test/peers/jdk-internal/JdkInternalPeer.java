import java.util.NoSuchElementException;
import java.util.PrimitiveIterator;
import java.util.function.Consumer;
import java.util.function.LongUnaryOperator;
import jdk.internal.vm.Continuation;
import jdk.internal.vm.ContinuationScope;

/** The one-shot continuations underneath virtual threads, used directly. Not a supported API. */
public final class JdkInternalPeer implements Harness.Peer {
  private static final ContinuationScope SCOPE = new ContinuationScope("generator");

  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "generator" -> JdkInternalPeer::generator;
      case "resume_nontail" -> JdkInternalPeer::resumeNontail;
      case "gen_flat" -> JdkInternalPeer::genFlat;
      case "gen_tree" -> JdkInternalPeer::genTree;
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static final class Generator implements PrimitiveIterator.OfLong {
    private final Continuation body;
    private long value;
    private boolean ready;

    Generator(Consumer<Generator> producer) {
      body = new Continuation(SCOPE, () -> producer.accept(this));
    }

    void emit(long next) {
      value = next;
      ready = true;
      Continuation.yield(SCOPE);
    }

    @Override
    public boolean hasNext() {
      if (!ready && !body.isDone()) {
        body.run();
      }
      return ready;
    }

    @Override
    public long nextLong() {
      if (!hasNext()) {
        throw new NoSuchElementException();
      }
      ready = false;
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

  private record Stream(long head, Generator rest) {}

  private static Stream resume(Generator rest) {
    return rest.hasNext() ? new Stream(rest.nextLong(), rest) : null;
  }

  private static long generator(long height) {
    long sum = 0;
    Generator start = new Generator(out -> walk(Tree.complete(height), out));
    for (Stream stream = resume(start); stream != null; stream = resume(stream.rest)) {
      sum += stream.head;
    }
    return sum;
  }

  private static long resumeNontail(long n) {
    long value = 0;
    for (int round = 0; round < 1000; round++) {
      value =
          handle(
              new Generator(
                  out -> {
                    for (long i = n; i > 0; i--) {
                      out.emit(i);
                    }
                  }),
              value);
    }
    return value;
  }

  /** Resumes the body in non-tail position, once for each operation it performs. */
  private static long handle(Generator body, long seed) {
    if (!body.hasNext()) {
      return seed;
    }
    long x = body.nextLong();
    long y = handle(body, seed);
    return Math.abs(x - 503 * y + 37) % 1009;
  }
}
