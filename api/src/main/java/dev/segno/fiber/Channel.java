package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.sync.ChannelState;
import dev.segno.internal.sync.SelectExpr;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A queue that fibers send values through. A sender waits while the channel is full and a receiver
 * while it is empty, and neither holds a thread meanwhile.
 *
 * <pre>{@code
 * Channel<String> orders = Channel.bounded(0);
 * Fiber.fork(orders.send("tea")).then(orders.receive()).run(); // => Optional[tea]
 * }</pre>
 *
 * <p>Waiting senders and receivers are served in order. A send or receive that is cancelled has not
 * happened. Fibers of different programs may share a channel.
 *
 * @param <T> the type of the values, which cannot be null
 */
public final class Channel<T> {
  /**
   * One thing that a {@link #select} may do, made by {@link #onReceive} or {@link #onSend}. A case
   * is immutable, and may be used in any number of selects.
   *
   * @param <R> the type of the result when this case happens
   */
  public sealed interface Case<R extends @Nullable Object> {}

  private record Choice<R extends @Nullable Object>(
      SelectExpr.Attempt attempt, Fn<@Nullable Object, ? extends Expr<? extends R>> then)
      implements Case<R> {
    @Override
    public String toString() {
      return (attempt.value() == null ? "receive from " : "send on ") + attempt.channel();
    }
  }

  private final ChannelState state;

  private final Expr<Optional<T>> receive =
      new WaitExpr<>() {
        @Override
        protected @Nullable Object begin(Task task) {
          return state.receive(task);
        }

        @Override
        protected @Nullable Object withoutWaiting(Task task) {
          return state.tryReceive(this);
        }
      };

  private Channel(int capacity) {
    state = new ChannelState(capacity);
  }

  /**
   * Makes an open, empty channel.
   *
   * @param <T> the type of the values
   * @param capacity how many values the channel buffers; with 0, each send waits for a receive
   * @return the new channel
   * @throws IllegalArgumentException if {@code capacity} is negative
   */
  public static <T> Channel<T> bounded(int capacity) {
    if (capacity < 0) {
      throw new IllegalArgumentException(
          "A channel's capacity cannot be " + capacity + ". Use 0 for a rendezvous, or more.");
    }
    return new Channel<>(capacity);
  }

  /**
   * Sends a value, waiting until the buffer has room for it or a receiver takes it.
   *
   * @param value the value to send
   * @return a program that sends the value, or raises {@link ControlException} if the channel is
   *     closed first
   * @throws NullPointerException if {@code value} is null
   */
  @CheckReturnValue
  public Expr<@Nullable Void> send(T value) {
    requireSendable(value);
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        return state.send(task, value);
      }

      @Override
      protected @Nullable Object withoutWaiting(Task task) {
        return state.trySend(value, this);
      }
    };
  }

  /**
   * Takes the next value, waiting until there is one.
   *
   * @return a program that gives the value, or an empty {@code Optional} once the channel is closed
   *     and its buffer is drained
   */
  @CheckReturnValue
  public Expr<Optional<T>> receive() {
    return receive;
  }

  /**
   * Closes the channel. Buffered values can still be received. Every later send raises {@link
   * ControlException}, and so do the sends that are waiting. Closing a channel again does nothing.
   *
   * @return a program that closes the channel
   */
  @CheckReturnValue
  public Expr<@Nullable Void> close() {
    return Expr.exec(state::close);
  }

  /**
   * Waits until one of several sends and receives can happen, and does exactly that one. If several
   * are ready at once, the first in the list happens. A race of two receives, by contrast, can take
   * a value from each channel and drop one.
   *
   * <pre>{@code
   * Channel<String> orders = Channel.bounded(1);
   * Channel<Integer> refunds = Channel.bounded(1);
   * Expr<String> next = Channel.select(List.of(
   *     orders.onReceive(order -> Expr.of("order of " + order.get())),
   *     refunds.onReceive(refund -> Expr.of("refund of " + refund.get()))));
   * refunds.send(5).then(next).run(); // => refund of 5
   * }</pre>
   *
   * <p>A closed channel is always ready. If the wait is cancelled, no case has happened.
   *
   * @param <R> the type of the result
   * @param cases the sends and receives to choose from, in order of preference
   * @return a program that does one case, and then runs that case's program in tail position; it
   *     raises {@link ControlException} if the case is a send on a closed channel
   * @throws IllegalArgumentException if {@code cases} is empty
   */
  @CheckReturnValue
  public static <R extends @Nullable Object> Expr<R> select(
      List<? extends Case<? extends R>> cases) {
    if (Objects.requireNonNull(cases, "cases").isEmpty()) {
      throw new IllegalArgumentException(
          "A select with no cases would never end. Give it at least one.");
    }
    List<Choice<? extends R>> choices = new ArrayList<>(cases.size());
    List<SelectExpr.Attempt> attempts = new ArrayList<>(cases.size());
    for (Case<? extends R> each : cases) {
      Choice<? extends R> choice = (Choice<? extends R>) Objects.requireNonNull(each, "case");
      choices.add(choice);
      attempts.add(choice.attempt);
    }
    return new SelectExpr(attempts)
        .flatMap(chosen -> choices.get(chosen.index()).then.apply(chosen.received()));
  }

  /**
   * Makes a case for {@link #select} that receives from this channel.
   *
   * @param <R> the type of the result
   * @param then makes the program to go on with from the value, or from an empty {@code Optional}
   *     if the channel is closed and drained
   * @return the case, which does nothing until a select chooses it
   */
  @CheckReturnValue
  public <R extends @Nullable Object> Case<R> onReceive(
      Fn<? super Optional<T>, ? extends Expr<? extends R>> then) {
    Objects.requireNonNull(then, "then");
    return new Choice<>(
        new SelectExpr.Attempt(state, null),
        received -> then.apply(Casts.<Optional<T>>typed(received)));
  }

  /**
   * Makes a case for {@link #select} that sends on this channel.
   *
   * @param <R> the type of the result
   * @param value the value to send
   * @param then the program to go on with once the value is sent
   * @return the case, which does nothing until a select chooses it
   * @throws NullPointerException if {@code value} is null
   */
  @CheckReturnValue
  public <R extends @Nullable Object> Case<R> onSend(T value, Expr<? extends R> then) {
    requireSendable(value);
    Objects.requireNonNull(then, "then");
    return new Choice<>(new SelectExpr.Attempt(state, value), nothing -> then);
  }

  private static void requireSendable(Object value) {
    Objects.requireNonNull(
        value, "value: a channel cannot carry null, since receive gives an Optional");
  }

  @Override
  public String toString() {
    return state.toString();
  }
}
