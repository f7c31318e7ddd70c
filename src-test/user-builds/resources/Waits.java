package trial;

import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Fiber;
import java.time.Duration;

/** Reaches the scheduler, the timers and a cleanup, which the other sample program does not. */
public class Waits {
  static Expr<Void> receive() {
    Channel<Integer> channel = Channel.bounded(0);
    try {
      Fiber<Void> sender = Fiber.fork(Fiber.sleep(Duration.ofMillis(1)).then(channel.send(1))).await();
      System.out.print("received " + channel.receive().await().orElseThrow());
      sender.join().await();
    } finally {
      System.out.println(", cleaned up");
    }
    return Expr.unit();
  }

  public static void main(String[] args) {
    receive().run();
  }
}
