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
  /** What a send or receive with no task gives where it would have to wait. */
  static final Object BUSY = new Object();

  private final int capacity;
  private final ArrayDeque<Object> buffer = new ArrayDeque<>(1);
  private final WaitQueue<Party> senders = new WaitQueue<>();
  private final WaitQueue<Party> receivers = new WaitQueue<>();
  private boolean closed;

  public ChannelState(int capacity) {
    this.capacity = capacity;
  }

  /**
   * Gives the result with which {@code task} sends or waits; with no task, may give {@link #BUSY}.
   */
  public @Nullable Object send(@Nullable Task task, Object value) {
    Waiter receiver;
    synchronized (this) {
      if (closed) {
        throw closedError();
      }
      receiver = receivers.isEmpty() ? null : claimReceiver(Optional.of(value));
      if (receiver == null) {
        if (buffer.size() < capacity) {
          buffer.add(value);
          return null;
        }
        if (task == null) {
          return BUSY;
        }
        Sender sender = new Sender(task, value);
        senders.add(sender);
        return task.await(sender);
      }
    }
    receiver.dispatch();
    return null;
  }

  /**
   * Gives the result with which {@code task} receives or waits; with no task, may give {@link
   * #BUSY}.
   */
  public @Nullable Object receive(@Nullable Task task) {
    Waiter sender;
    Object value;
    synchronized (this) {
      sender = admitSender();
      value = buffer.poll();
      if (value == null && !closed) {
        if (task == null) {
          return BUSY;
        }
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

  /**
   * Sends if that needs no wait, and otherwise gives {@code busy}. The first test is only a hint.
   */
  public @Nullable Object trySend(Object value, Object busy) {
    Object sent = receivers.isEmpty() && buffer.size() >= capacity ? BUSY : send(null, value);
    return sent == BUSY ? busy : sent;
  }

  /**
   * Receives if that needs no wait, and otherwise gives {@code busy}. The first test is only a
   * hint.
   */
  public @Nullable Object tryReceive(Object busy) {
    Object received = senders.isEmpty() && buffer.isEmpty() ? BUSY : receive(null);
    return received == BUSY ? busy : received;
  }

  private @Nullable Waiter claimReceiver(Optional<Object> message) {
    for (Party next = receivers.poll(); next != null; next = receivers.poll()) {
      Waiter claimed = next.complete(message);
      if (claimed != null) {
        return claimed;
      }
    }
    return null;
  }

  /** Moves the value of the first sender that is still waiting into the buffer. */
  private @Nullable Waiter admitSender() {
    for (Party next = senders.poll(); next != null; next = senders.poll()) {
      Waiter claimed = next.complete(null);
      if (claimed != null) {
        buffer.add(next.value());
        return claimed;
      }
    }
    return null;
  }

  /** Queues one case of a select, unless that case may have become ready since it was tried. */
  synchronized boolean enqueue(SelectExpr.Offer offer) {
    boolean sends = offer.value() != null;
    if (closed
        || (sends ? buffer.size() < capacity : !buffer.isEmpty())
        || (sends ? receivers : senders).anyMatch(other -> other.task != offer.task)) {
      return false;
    }
    (sends ? senders : receivers).add(offer);
    return true;
  }

  synchronized void remove(Party party) {
    (party.value() != null ? senders : receivers).remove(party);
  }

  public void close() {
    List<Party> waiting = new ArrayList<>();
    synchronized (this) {
      closed = true;
      waiting.addAll(senders.drain());
      waiting.addAll(receivers.drain());
    }
    for (Party party : waiting) {
      Waiter claimed =
          party.complete(party.value() != null ? new Thrown(closedError()) : Optional.empty());
      if (claimed != null) {
        claimed.dispatch();
      }
    }
  }

  @Override
  public synchronized String toString() {
    return (closed ? "closed channel" : "channel")
        + " with "
        + buffer.size()
        + " of "
        + capacity
        + " values";
  }

  private static ControlException closedError() {
    return new ControlException(
        "send: the channel is closed, and the value was not sent. Close a channel only after its"
            + " last send.");
  }

  /** One who waits in a queue of a channel, to send or to receive. */
  abstract static class Party extends Waiter {
    Party(Task task) {
      super(task);
    }

    /** The value to send, or null for a receiver. */
    @Nullable Object value() {
      return null;
    }

    /**
     * Ends the wait with {@code result}, and gives the waiter to dispatch; null if it had ended.
     */
    @Nullable Waiter complete(@Nullable Object result) {
      return claim(result) ? this : null;
    }
  }

  private final class Sender extends Party {
    private final Object value;

    Sender(Task task, Object value) {
      super(task);
      this.value = value;
    }

    @Override
    Object value() {
      return value;
    }

    @Override
    public String describe() {
      return "room to send on a channel";
    }

    @Override
    protected void withdraw() {
      remove(this);
    }
  }

  private final class Receiver extends Party {
    Receiver(Task task) {
      super(task);
    }

    @Override
    public String describe() {
      return "a value to receive from a channel";
    }

    @Override
    protected void withdraw() {
      remove(this);
    }
  }
}
