package dev.segno.internal.task;

import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.core.Snapshot;
import dev.segno.internal.support.NamedKey;
import org.jspecify.annotations.Nullable;

/** A task that another one has forked. */
public final class FiberTask extends Task {
  /** The fibers that end before one task goes on. */
  public interface Group {
    /** Null while the part of the program that the fibers belong to is suspended. */
    @Nullable Task parent();

    /** Whether the parent leaves the group when it unwinds to {@code target}. */
    boolean liesInside(Segment target);

    /**
     * Whether a join or a mutex can lead to the parent, so that a child's wait may close a cycle.
     */
    boolean isContested();

    void childEnded(FiberTask child);
  }

  /** The key of a fiber-local whose value a new fiber takes over from the one that starts it. */
  public static final class InheritedKey extends NamedKey {
    public InheritedKey(String name) {
      super(Kind.MARK, "inheritable fiber-local", name);
    }
  }

  private final @Nullable Group group;

  /** Counts from 1 within its program. */
  long number;

  // Links of the scheduler's list of live fibers.
  @Nullable FiberTask older;
  @Nullable FiberTask younger;

  /** Whether its group, which guards this, has heard of its end. */
  public boolean counted;

  private @Nullable UnjoinedFailure unjoined;

  public FiberTask(
      Task parent, Segment start, Node body, Snapshot bindings, @Nullable Group group) {
    super(start, body);
    this.scheduler = parent.ensureScheduler();
    this.group = group;
    inherit(bindings);
    if (parent.locals != null) {
      locals = parent.locals.filter(InheritedKey.class::isInstance);
    }
  }

  /** Starts {@code body} as a fiber of the program that {@code parent} belongs to. */
  public static FiberTask fork(Task parent, Node body) {
    FiberTask fiber = new FiberTask(parent, Root.START, body, parent.machine.snapshot(), null);
    fiber.start();
    return fiber;
  }

  public void start() {
    scheduler.add(this);
    scheduler.schedule(this);
  }

  @Override
  boolean isForked() {
    return group == null;
  }

  @Override
  public boolean isAwaited() {
    return (group != null && group.isContested()) || super.isAwaited();
  }

  @Override
  public void heedSurroundings(boolean interruptReported) {
    scheduler.main.heedSurroundings(interruptReported);
    if (interruptReported && scheduler.main.runsInCaller()) {
      requestCancel();
    }
  }

  @Override
  public boolean isInterrupted() {
    return scheduler.main.isInterrupted();
  }

  @Override
  public Task enclosing() {
    Task parent = group == null ? null : group.parent();
    return parent == null ? scheduler.main : parent;
  }

  @Override
  boolean liesInside(Segment target) {
    return group != null && group.liesInside(target);
  }

  @Override
  protected String boundaryExplanation() {
    return group == null
        ? "This is a forked fiber, which sees no prompt, handler, state or generator from beyond"
            + " its start: install them inside the fiber."
        : "This is a fiber of Fiber.all or Fiber.race, or of traverse, both, firstSuccess or scope,"
            + " which sees only answer clauses from beyond"
            + " its start: install other handlers, prompts and state inside the fiber.";
  }

  @Override
  public void complete() {
    if (group == null && CancelExit.isWorthReporting(failure())) {
      unjoined = new UnjoinedFailure(this);
    }
    scheduler.remove(this);
    super.complete();
    if (group != null) {
      group.childEnded(this);
    }
  }

  @Override
  public @Nullable Object outcomeFor(Task receiver) {
    if (unjoined != null) {
      unjoined.dismiss();
    }
    return super.outcomeFor(receiver);
  }

  @Override
  public String toString() {
    return "fiber " + number;
  }
}
