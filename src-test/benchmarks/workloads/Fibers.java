import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import java.util.ArrayList;
import java.util.List;

/** The workloads of fibers, which take turns on the calling thread. */
final class Fibers {
  private Fibers() {}

  static Expr<Long> spawn(long n) {
    int count = Math.toIntExact(n);
    return Sequencing.sumOfRounds(3, Expr.defer(() -> forkFrom(0, count, new ArrayList<>(count))));
  }

  private static Expr<Long> forkFrom(int i, int count, List<Fiber<Integer>> fibers) {
    if (i == count) {
      return joinFrom(0, fibers, 0);
    }
    return Fiber.fork(Expr.call(() -> i))
        .flatMap(
            fiber -> {
              fibers.add(fiber);
              return forkFrom(i + 1, count, fibers);
            });
  }

  private static Expr<Long> joinFrom(int i, List<Fiber<Integer>> fibers, long sum) {
    return i == fibers.size()
        ? Expr.of(sum)
        : fibers.get(i).join().flatMap(x -> joinFrom(i + 1, fibers, sum + x));
  }

  static Expr<Long> pingPong(long n) {
    Rally rally = new Rally(Channel.bounded(1), Channel.bounded(1));
    return Fiber.fork(rally.pong(n))
        .flatMap(other -> rally.ping(n, 0).flatMap(other.join()::thenReturn));
  }

  private record Rally(Channel<Long> there, Channel<Long> back) {
    Expr<Long> ping(long left, long token) {
      if (left == 0) {
        return Expr.of(token);
      }
      return there
          .send(token)
          .then(back.receive())
          .flatMap(next -> ping(left - 1, next.orElseThrow()));
    }

    Expr<Void> pong(long left) {
      if (left == 0) {
        return Expr.unit();
      }
      return there
          .receive()
          .flatMap(token -> back.send(token.orElseThrow() + 1))
          .flatMap(unit -> pong(left - 1));
    }
  }
}
