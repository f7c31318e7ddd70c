package dev.segno.internal.sync;

import dev.segno.ControlException;
import dev.segno.core.Thrown;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitQueue;
import dev.segno.internal.task.Waiter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The state of a channel. Its lock is never held while a task is scheduled. */
public final class ChannelState {
  private final int capacity;
  private final ArrayDeque<Object> buffer = new ArrayDeque<>(1);
  private final WaitQueue<Sender> senders = new WaitQueue<>();
  private final WaitQueue<Receiver> receivers = new WaitQueue<>();
  private boolean closed;

  public ChannelState(int capacity) {
    this.capacity = capacity;
  }

  public @Nullable Object send(Task task, Object value) {
    Receiver receiver;
    synchronized (this) {
      if (closed) {
        throw closedError();
      }
      receiver = receivers.isEmpty() ? null : receivers.claimFirst(Optional.of(value));
      if (receiver == null) {
        if (buffer.size() < capacity) {
          buffer.add(value);
          return null;
        }
        Sender sender = new Sender(task, value);
        senders.add(sender);
        return task.await(sender);
      }
    }
    receiver.dispatch();
    return null;
  }

  public @Nullable Object receive(Task task) {
    Sender sender;
    Object value;
    synchronized (this) {
      sender = senders.claimFirst(null);
      if (sender != null) {
        buffer.add(sender.value);
      }
      value = buffer.poll();
      if (value == null && !closed) {
        Receiver receiver = new Receiver(task);
        receivers.add(receiver);
        return task.await(receiver);
      }
    }
    if (sender != null) {
      sender.dispatch();
    }
    return Optional.ofNullable(value);
  }

  public void close() {
    List<Waiter> waiting = new ArrayList<>();
    synchronized (this) {
      closed = true;
      waiting.addAll(senders.drain());
      waiting.addAll(receivers.drain());
    }
    for (Waiter waiter : waiting) {
      waiter.wake(waiter instanceof Sender ? new Thrown(closedError()) : Optional.empty());
    }
  }

  private static ControlException closedError() {
    return new ControlException(
        "send: the channel is closed, and the value was not sent. Close a channel only after its"
            + " last send.");
  }

  private final class Sender extends Waiter {
    final Object value;

    Sender(Task task, Object value) {
      super(task);
      this.value = value;
    }

    @Override
    public String describe() {
      return "room to send on a channel";
    }

    @Override
    protected void withdraw() {
      synchronized (ChannelState.this) {
        senders.remove(this);
      }
    }
  }

  private final class Receiver extends Waiter {
    Receiver(Task task) {
      super(task);
    }

    @Override
    public String describe() {
      return "a value to receive from a channel";
    }

    @Override
    protected void withdraw() {
      synchronized (ChannelState.this) {
        receivers.remove(this);
      }
    }
  }
}
