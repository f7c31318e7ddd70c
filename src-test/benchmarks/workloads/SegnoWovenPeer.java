import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import dev.segno.generator.Generator;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongUnaryOperator;

/** The workloads in direct style, written as they would be with blocking calls. */
public final class SegnoWovenPeer implements Harness.Peer {
  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "gen_flat" -> n -> Generators.sum(Generator.of(out -> count(n, out)));
      case "gen_operators" -> n -> Generators.operators(Generator.of(out -> count(n, out)));
      case "gen_tree" -> n -> Generators.checksum(Generator.of(out -> walk(Tree.complete(n), out)));
      case "gen_pipeline" -> n -> Generators.sum(pipeline(n));
      case "call_tree" ->
          n -> Generators.sum(Generator.of(out -> out.yield(fib(n, new long[1], out).await())));
      case "bind_deep" -> n -> sumOfRounds(10, deep(n)).run();
      case "fiber_spawn" -> n -> sumOfRounds(3, spawn(Math.toIntExact(n))).run();
      case "fiber_pingpong" -> n -> ping(n).run();
      default -> WovenEffects.workload(name);
    };
  }

  static Expr<Long> sumOfRounds(long rounds, Expr<Long> round) {
    long sum = 0;
    for (long i = 0; i < rounds; i++) {
      sum += round.await();
    }
    return Expr.of(sum);
  }

  private static Expr<Void> count(long n, Generator.Sink<Long> out) {
    for (long i = 0; i < n; i++) {
      out.yield(i).await();
    }
    return Expr.unit();
  }

  private static Expr<Void> walk(Tree tree, Generator.Sink<Long> out) {
    if (tree != null) {
      walk(tree.left(), out).await();
      out.yield(tree.value()).await();
      walk(tree.right(), out).await();
    }
    return Expr.unit();
  }

  private static Generator<Long> pipeline(long n) {
    Generator<Long> numbers = Generator.of(out -> count(n, out));
    Generator<Long> kept =
        Generator.of(
            out -> {
              for (long i : numbers) {
                if (i % 3 != 0) {
                  out.yield(i).await();
                }
              }
              return Expr.unit();
            });
    return Generator.of(
        out -> {
          for (long i : kept) {
            out.yield(i * i % 1009).await();
          }
          return Expr.unit();
        });
  }

  private static Expr<Long> fib(long n, long[] leaves, Generator.Sink<Long> out) {
    if (n >= 2) {
      return Expr.of(fib(n - 1, leaves, out).await() + fib(n - 2, leaves, out).await());
    }
    if (++leaves[0] % 1024 == 0) {
      out.yield(1L).await();
    }
    return Expr.of(n);
  }

  private static Expr<Long> deep(long i) {
    return Expr.of(i == 0 ? 0 : deep(i - 1).await() + i);
  }

  private static Expr<Long> spawn(int count) {
    List<Fiber<Integer>> fibers = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      int number = i;
      fibers.add(Fiber.fork(Expr.call(() -> number)).await());
    }
    long sum = 0;
    for (Fiber<Integer> fiber : fibers) {
      sum += fiber.join().await();
    }
    return Expr.of(sum);
  }

  private static Expr<Long> ping(long n) {
    Channel<Long> there = Channel.bounded(1);
    Channel<Long> back = Channel.bounded(1);
    Fiber<Void> other = Fiber.fork(pong(n, there, back)).await();
    long token = 0;
    for (long i = 0; i < n; i++) {
      there.send(token).await();
      token = back.receive().await().orElseThrow();
    }
    other.join().await();
    return Expr.of(token);
  }

  private static Expr<Void> pong(long n, Channel<Long> there, Channel<Long> back) {
    for (long i = 0; i < n; i++) {
      back.send(there.receive().await().orElseThrow() + 1).await();
    }
    return Expr.unit();
  }
}
