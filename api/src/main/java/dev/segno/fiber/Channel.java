package dev.segno.fiber;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.internal.sync.ChannelState;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A queue between fibers, also those of different runs. Waiting senders and receivers are served in
 * order. A send or receive that is cancelled has not happened.
 */
public final class Channel<T> {
  private final ChannelState mailbox;

  private final Expr<Optional<T>> receive =
      new WaitExpr<>() {
        @Override
        protected @Nullable Object begin(Task task) {
          task.protectHandover();
          return mailbox.receive(task);
        }
      };

  private Channel(int capacity) {
    mailbox = new ChannelState(capacity);
  }

  /** A channel that buffers up to {@code capacity} values. With 0, a send waits for a receive. */
  public static <T> Channel<T> bounded(int capacity) {
    if (capacity < 0) {
      throw new IllegalArgumentException(
          "A channel's capacity cannot be " + capacity + ". Use 0 for a rendezvous, or more.");
    }
    return new Channel<>(capacity);
  }

  /** Sends a value, which cannot be null. Raises {@link ControlException} once it is closed. */
  @CheckReturnValue
  public Expr<@Nullable Void> send(T value) {
    Objects.requireNonNull(value, "A channel cannot carry null, since receive gives an Optional");
    return new WaitExpr<>() {
      @Override
      protected @Nullable Object begin(Task task) {
        task.protectHandover();
        return mailbox.send(task, value);
      }
    };
  }

  /** Waits for the next value. Gives an empty one once the channel is closed and drained. */
  @CheckReturnValue
  public Expr<Optional<T>> receive() {
    return receive;
  }

  /** Refuses further sends, those that are waiting too. Buffered values can still be received. */
  @CheckReturnValue
  public Expr<@Nullable Void> close() {
    return Expr.exec(mailbox::close);
  }
}
