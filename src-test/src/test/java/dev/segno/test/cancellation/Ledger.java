package dev.segno.test.cancellation;

import dev.segno.Expr;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Mutex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** Records what one run of a generated program does, and injects its cancellation. */
final class Ledger {
  final Route route;
  private final long injectAt;
  private final List<String> faults = new ArrayList<>(0);
  private final Map<String, BooleanSupplier> promises = new HashMap<>();
  private final Map<Object, Integer> lateBlocks = new HashMap<>();
  private Runnable injection = () -> {};
  private long points;
  private boolean injected;
  private int open;
  private int unfinishedCleanups;
  private int undelivered;

  /** Something that must be closed exactly once. */
  final class Held implements AutoCloseable {
    private boolean closed;

    Held() {
      open++;
      point();
    }

    @Override
    public void close() {
      if (closed) {
        fault("a resource was closed twice");
      }
      closed = true;
      open--;
      point();
    }
  }

  /** {@code injectAt} counts the calls of {@link #point}; with -1 none of them injects. */
  Ledger(Route route, long injectAt) {
    this.route = route;
    this.injectAt = injectAt;
  }

  void injectBy(Runnable cancel) {
    injection = cancel;
  }

  /** A place in Java code at which the cancellation may arrive. */
  void point() {
    if (points++ == injectAt) {
      inject();
    }
  }

  void inject() {
    injected = true;
    injection.run();
  }

  long points() {
    return points;
  }

  /** Whether code at {@code place} is running although its cancellation is due. */
  boolean isLate(Place place) {
    return injected && !place.shielded();
  }

  /** Called as a step starts, which the rule forbids once the cancellation is due. */
  void started(String step, Place place) {
    if (isLate(place)) {
      fault(step + " started after the cancellation");
    }
    point();
  }

  Expr<Void> step(Place place) {
    return Expr.exec(() -> started("an exec", place));
  }

  Expr<Held> open(Place place) {
    return Expr.call(
        () -> {
          if (isLate(place)) {
            fault("a call started after the cancellation");
          }
          return new Held();
        });
  }

  /** The first thing in an acquisition or an uncancellable block that begins at {@code place}. */
  <T> Expr<T> block(Place place, Expr<T> inside) {
    return Expr.defer(
        () -> {
          // An injection between two nodes can come after a block has begun, and before this code.
          int most = place.blocks() + (route == Route.BETWEEN_NODES ? 1 : 0);
          if (isLate(place) && lateBlocks.merge(place.fiber(), 1, Integer::sum) > most) {
            fault("too many blocks began after the cancellation");
          }
          return inside;
        });
  }

  /** A cleanup that runs {@code work}, and must get to its end. */
  Expr<Void> cleanup(Expr<?> work) {
    return Expr.exec(() -> unfinishedCleanups++)
        .then(work)
        .then(Expr.exec(() -> unfinishedCleanups--));
  }

  Mutex mutex() {
    Mutex mutex = Mutex.named("generated");
    promise("a mutex is free", () -> mutex.state() == Mutex.State.UNLOCKED);
    return mutex;
  }

  /** A channel whose messages are all either received or still in it at the end. */
  Channel<Integer> channel(int capacity) {
    Channel<Integer> channel = Channel.bounded(capacity);
    promise(
        "a channel can be drained",
        () ->
            !channel
                .close()
                .then(Expr.iterate(true, more -> more, more -> receive(channel)))
                .run());
    return channel;
  }

  Expr<Integer> send(Channel<Integer> channel) {
    return channel.send(1).map(sent -> undelivered++);
  }

  Expr<Boolean> receive(Channel<Integer> channel) {
    return channel.receive().map(message -> message.map(this::received).isPresent());
  }

  int received(int messages) {
    return undelivered -= messages;
  }

  /** Adds something that must hold when the program has ended. */
  void promise(String what, BooleanSupplier holds) {
    promises.put(what + " (" + promises.size() + ")", holds);
  }

  void fault(String what) {
    faults.add(what);
  }

  /** What has gone wrong, once the program has ended. */
  List<String> faults() {
    promises.forEach(
        (what, holds) -> {
          if (!holds.getAsBoolean()) {
            fault("it is false that " + what);
          }
        });
    if (open != 0 || unfinishedCleanups != 0 || undelivered != 0) {
      fault(open + " open, " + unfinishedCleanups + " cleanups cut, " + undelivered + " lost");
    }
    return faults;
  }
}
