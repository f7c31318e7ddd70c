package dev.segno.internal.sync;

import dev.segno.core.Thrown;
import dev.segno.internal.task.Task;
import dev.segno.internal.task.WaitExpr;
import dev.segno.internal.task.Waiter;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The wait of {@code Channel.select}. It never holds the locks of two channels at once.
 *
 * <pre>
 * try each case in order -- none is ready --&gt; queue an offer on each channel --&gt; wait
 *          ^                                             |
 *          +------ a case has become ready meanwhile: take all offers back
 * </pre>
 *
 * <p>All offers stand for one waiter, which can be claimed only once, so exactly one case happens.
 * The task tries a case itself only while it has no offer out, so it never races with its offers.
 */
public final class SelectExpr extends WaitExpr<SelectExpr.Chosen> {
  /** A send of {@code value} on {@code channel}, or with no value, a receive. */
  public record Attempt(ChannelState channel, @Nullable Object value) {}

  /** The position of the case that happened, and for a receive, what it gave. */
  public record Chosen(int index, @Nullable Object received) {}

  private final List<Attempt> attempts;

  public SelectExpr(List<Attempt> attempts) {
    this.attempts = attempts;
  }

  @Override
  protected @Nullable Object begin(Task task) {
    while (true) {
      for (int index = 0; index < attempts.size(); index++) {
        Attempt attempt = attempts.get(index);
        Object result =
            attempt.value == null
                ? attempt.channel.receive(null)
                : attempt.channel.send(null, attempt.value);
        if (result != ChannelState.BUSY) {
          return new Chosen(index, result);
        }
      }
      Selection selection = new Selection(task);
      if (selection.offerAll() || !selection.claim(null)) {
        return task.await(selection);
      }
      selection.withdraw();
    }
  }

  private final class Selection extends Waiter {
    private final List<Offer> offers = new ArrayList<>(attempts.size());

    Selection(Task task) {
      super(task);
    }

    boolean offerAll() {
      for (Attempt attempt : attempts) {
        Offer offer = new Offer(this, attempt, offers.size());
        if (!attempt.channel.enqueue(offer)) {
          return false;
        }
        offers.add(offer);
      }
      return true;
    }

    @Override
    public String describe() {
      return "one of the " + attempts.size() + " cases of Channel.select";
    }

    @Override
    protected void withdraw() {
      offers.forEach(Offer::withdraw);
    }

    @Override
    protected @Nullable Object onWake(@Nullable Object woken) {
      withdraw();
      return woken;
    }
  }

  /** The place of one case in the queue of its channel. */
  static final class Offer extends ChannelState.Party {
    private final Waiter selection;
    private final Attempt attempt;
    private final int index;

    private Offer(Waiter selection, Attempt attempt, int index) {
      super(selection.task);
      this.selection = selection;
      this.attempt = attempt;
      this.index = index;
    }

    @Override
    @Nullable Object value() {
      return attempt.value;
    }

    @Override
    @Nullable Waiter complete(@Nullable Object result) {
      Object outcome = result instanceof Thrown ? result : new Chosen(index, result);
      return selection.claim(outcome) ? selection : null;
    }

    @Override
    public String describe() {
      return selection.describe();
    }

    @Override
    protected void withdraw() {
      attempt.channel.remove(this);
    }
  }
}
