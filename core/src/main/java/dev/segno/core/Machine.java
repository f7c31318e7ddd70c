package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * Runs the IR. {@link ContinuationRegisters} has the picture of its state.
 *
 * <p>One thread at a time owns a machine, and whoever hands it to another must order the two.
 * Nothing here recurses on the JVM stack. Every node costs a unit of fuel, which is handed out in
 * small portions; between two portions the machine checks its depth and lets the host interrupt.
 */
public final class Machine extends ContinuationRegisters {
  private static final int PORTION = 256;

  /** Frames that handlers and cleanups may use on top of an overflow. */
  private static final int OVERFLOW_HEADROOM = 10_000;

  /** A node, so that a step which has no frame pushed around it can pause the machine too. */
  private static final Node PAUSED =
      new Primitive() {
        @Override
        public Node execute(Machine machine) {
          return this;
        }
      };

  /** Loaded now, since the JIT inlines no method that has an unloaded class in its signature. */
  @SuppressWarnings("UnusedVariable")
  private static final Class<?>[] IN_HOT_SIGNATURES = {KeyMap.class, MarkFrame.class};

  /** The outermost segment that belongs to this machine. */
  public final Segment root;

  /** The result to go on from, while the machine is not running. */
  private @Nullable Object control;

  private int fuel;
  private long reserve = Long.MAX_VALUE;

  /** The depth allowed while an overflow is being handled, or else 0. */
  private long raisedLimit;

  /** {@code start} is a default prompt that lies directly on the root. */
  public Machine(MachineHost host, Segment start, @Nullable Object control) {
    super(host, start);
    this.root = start.outer;
    this.control = control;
  }

  /** Whether {@code segment} is this machine's own, and not that of a parent beyond its root. */
  public boolean owns(Segment segment) {
    return segment.depth > root.depth;
  }

  /** Runs from the result {@code start} until a step calls {@link #pause}. */
  public void proceed(@Nullable Object start) {
    Object next = start;
    Frame top = frames; // Kept in a register; steps that may touch it get it through the field.
    while (true) {
      try {
        Bind bind = host.asBind(next);
        if (bind != null && --fuel >= 0) {
          Operation operation = bind.operation;
          next = operation == null ? bind.source : operation.apply(this, bind.source);
          if (!(next instanceof Node)) {
            next = bind.apply(next);
          } else if (next instanceof Pure pure) {
            next = bind.apply(pure.value);
          } else {
            top = bind.frame(top);
          }
          continue;
        }
        Object value = next;
        if (next instanceof Node node) {
          if (node == PAUSED) {
            frames = top;
            return;
          }
          if (--fuel >= 0 && node instanceof Pure pure) {
            value = pure.value;
          } else if (fuel >= 0 && node instanceof Sequence sequence) {
            next = reduce(sequence.first);
            if (next instanceof Node && !(next instanceof Pure)) {
              top = new SequenceFrame(top, sequence.second);
            } else {
              next = sequence.second;
            }
            continue;
          } else if (fuel >= 0 && node instanceof Reducible reducible) {
            next = reducible.reduce(this);
            continue;
          } else {
            frames = top;
            next = execute(node);
            top = frames;
            continue;
          }
        }
        Frame frame = top;
        top = frame.next;
        if (frame instanceof BindFrame bound) {
          next = bound.apply(value);
        } else if (frame instanceof SequenceFrame sequence) {
          next = sequence.second;
        } else {
          frames = top;
          next = resume(frame, value);
          top = frames;
        }
      } catch (Throwable failure) {
        next = new Thrown(failure, true);
      }
    }
  }

  private @Nullable Object reduce(@Nullable Object result) throws Exception {
    return result instanceof Reducible reducible ? reducible.reduce(this) : result;
  }

  // These two catch for themselves, since the step may have changed the frames before it threw.
  private @Nullable Object execute(Node node) {
    try {
      return fuel < 0 ? refuel(node) : ((Primitive) node).execute(this);
    } catch (Throwable failure) {
      return new Thrown(failure, true);
    }
  }

  private @Nullable Object resume(Frame frame, @Nullable Object value) {
    try {
      return frame.resume(this, value);
    } catch (Throwable failure) {
      return new Thrown(failure, true);
    }
  }

  private @Nullable Object refuel(Node next) throws Exception {
    fuel = 0;
    if (reserve == 0) {
      host.outOfFuel();
      return pause(next);
    }
    if (next instanceof Thrown) {
      grant(1);
      return next;
    }
    long limit = host.maxDepth();
    long depth = depth();
    if (depth <= limit) {
      // The cleanups that run for an overflow keep their headroom, also once they are below it.
      if ((segment.traits & Delimiter.SHIELD) == 0) {
        raisedLimit = 0;
      }
    } else if (depth > raisedLimit) {
      // A handler or cleanup that runs away itself gets headroom once more, for its own cleanups.
      if (raisedLimit < limit + 2 * OVERFLOW_HEADROOM) {
        raisedLimit = depth + OVERFLOW_HEADROOM;
      }
      return new Thrown(host.overflow(limit));
    }
    // A step adds about one frame, so a smaller portion finds the overflow where it happens.
    grant(Math.min(PORTION - 1, Math.max(limit, raisedLimit) - depth) + 1);
    return host.poll(next);
  }

  private void grant(long units) {
    fuel = (int) Math.min(units, reserve);
    reserve -= fuel;
  }

  /**
   * Evaluates {@code node} as far as it goes without a frame, for a step that runs a loop of its
   * own. If the result is a node, the caller must push its frame and return that node.
   */
  public @Nullable Object attempt(Node node) throws Exception {
    Object result;
    if (node instanceof OperationNode request) {
      Operation operation = request.operation;
      Object operand = request.operand;
      result = spend() ? operation.apply(this, operand) : new OperationNode(operation, operand);
    } else if (spend()) {
      result = reduce(node);
    } else {
      return node;
    }
    return result instanceof Pure pure && !(pure.value instanceof Node) ? pure.value : result;
  }

  /**
   * Charges one unit, for a step that runs a loop of its own, and says whether it may go on. If
   * not, it must return a node; to make progress on any fuel, it must first have done some work.
   */
  public boolean spend() {
    return --fuel >= 0;
  }

  /** Gives the result that stops the machine. Its {@link #control} is then {@code next}. */
  public Node pause(@Nullable Object next) {
    setControl(next);
    return PAUSED;
  }

  /** The result to go on from, after a pause. */
  public @Nullable Object control() {
    return control;
  }

  public void setControl(@Nullable Object next) {
    if (control != next) { // Mostly both are null, and the collector's barrier can be saved.
      control = next;
    }
  }

  public long fuelLeft() {
    return reserve + Math.max(fuel, 0);
  }

  public void setFuel(long units) {
    fuel = 0;
    reserve = units;
  }

  /** Ends this portion of fuel after at most {@code steps} more nodes. */
  public void pollWithin(int steps) {
    if (fuel > steps) {
      reserve += fuel - steps;
      fuel = steps;
    }
  }

  /** Asks for an early poll from any thread. It races with the owner, so it is only a hint. */
  public void hurry() {
    fuel = 0;
  }

  public void setCaller(@Nullable Context context) {
    caller = context;
  }

  public @Nullable Context caller() {
    return caller;
  }
}
