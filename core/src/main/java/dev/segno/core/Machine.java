package dev.segno.core;

import org.jspecify.annotations.Nullable;

/**
 * Runs the IR. {@link ContinuationRegisters} has the picture of its state.
 *
 * <p>One thread at a time owns a machine, and whoever hands it to another must order the two. Other
 * threads may only {@link #alert} it. Every node costs a unit of fuel, and one comparison before
 * each node covers both reasons to leave the run loop:
 *
 * <pre>
 * --fuel &gt;= floor    go on
 * fuel &lt; 0           a portion is used up: check the depth, and let the host pre-empt the task
 * otherwise          an alert has raised the floor: go on in {@link AlertMode}
 * </pre>
 */
public final class Machine extends ContinuationRegisters {
  private static final int PORTION = 256;

  /** Frames that handlers and cleanups may use on top of an overflow. */
  private static final int OVERFLOW_HEADROOM = 10_000;

  /** A node, so that a step which has no frame pushed around it can pause the machine too. */
  public static final Node PAUSED =
      new Primitive() {
        @Override
        public Node execute(Machine machine) {
          return this;
        }
      };

  /** Loaded now, since the JIT inlines no method that has an unloaded class in its signature. */
  @SuppressWarnings("UnusedVariable")
  private static final Class<?>[] IN_HOT_SIGNATURES = {
    KeyMap.class, MarkFrame.class, Transition.class
  };

  static {
    Thrown.prepareForFullHeap();
  }

  /** The outermost segment that belongs to this machine. */
  public final Segment root;

  /** The result to go on from, while the machine is not running. */
  private @Nullable Object control;

  /**
   * The failure that the run loop last caught, until it has been raised. The loop's own variable
   * would tell that too, but keeping it for the catch clause slows every step.
   */
  @Nullable Thrown unraised;

  /**
   * Set while the machine runs without being its thread's context: the yield that need only store
   * its operand in {@link #output}, and pause.
   */
  public @Nullable Operation outlet;

  /** What the machine has paused in order to hand to its caller. */
  public @Nullable Object output;

  private int fuel;

  /** Zero, or above any amount of fuel while the machine is alert. */
  private volatile int floor;

  private @Nullable AlertMode alertMode;
  private boolean inJavaCleanup;

  private byte refillsInPlace;

  private long reserve = Long.MAX_VALUE;

  /** The depth allowed while an overflow is being handled, or else 0. */
  private int raisedLimit;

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

  /**
   * Runs from the result {@code start} until a step calls {@link #pause}. It throws only if there
   * is no room to raise a failure: see {@link Thrown}.
   *
   * <p>If there is an {@link #outlet}, the machine also pauses at the first node that could change
   * marks or segments. That node is then its {@link #control}. The helpers below test for that,
   * because each further exit from this loop slows all of its steps.
   */
  public void proceed(@Nullable Object start) {
    Object next = floor == 0 || start instanceof Node ? start : new Pure(start);
    Frame top = frames; // Kept in a register; steps that may touch it get it through the field.
    while (true) {
      try {
        if (next instanceof Bind bind && --fuel >= floor) {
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
          if (node instanceof Bind || --fuel < floor) {
            frames = top;
            next = check(node);
            top = frames;
            continue;
          } else if (node instanceof Pure pure) {
            value = pure.value;
          } else if (node instanceof Sequence sequence) {
            next = reduce(sequence.first);
            if (next instanceof Node && !(next instanceof Pure)) {
              top = new SequenceFrame(top, sequence.second);
            } else {
              next = sequence.second;
            }
            continue;
          } else if (node instanceof Reducible reducible) {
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
        frames = top;
        top = Frame.END; // The interpreter keeps what a local refers to, and the heap may be full.
        next = Thrown.caught(this, failure);
        top = frames;
      }
    }
  }

  private @Nullable Object reduce(@Nullable Object result) throws Exception {
    return result instanceof Reducible reducible ? reducible.reduce(this) : result;
  }

  // These three catch for themselves, since the step may have changed the frames before it threw.
  private @Nullable Object execute(Node node) {
    try {
      return outlet == null ? ((Primitive) node).execute(this) : pause(node);
    } catch (Throwable failure) {
      return caught(failure);
    }
  }

  private @Nullable Object resume(Frame frame, @Nullable Object value) {
    try {
      if (outlet != null) {
        frames = frame;
        return pause(new Pure(value));
      }
      return frame.resume(this, value);
    } catch (Throwable failure) {
      return caught(failure);
    }
  }

  private @Nullable Object check(Node node) {
    try {
      if (outlet != null && floor != 0) {
        return pause(node);
      }
      if (fuel < 0) {
        return refuel(node);
      }
      if (alertMode == null) {
        alertMode = new AlertMode();
      }
      return alertMode.proceed(this, node);
    } catch (Throwable failure) {
      return caught(failure);
    }
  }

  private Thrown caught(Throwable failure) {
    if (failure instanceof OutOfMemoryError full) {
      throw full; // The run loop still refers to the frames, so only it can let them go.
    }
    return Thrown.caught(this, failure);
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
    if (depth > HeapReserve.MANY_FRAMES) {
      HeapReserve.setAside();
    }
    // The cleanups that run for an overflow keep their headroom, also once they are below it.
    if (depth <= limit && (segment.traits & Delimiter.SHIELD) == 0) {
      raisedLimit = 0;
    }
    long bound = Math.max(limit, raisedLimit);
    if (depth > bound && raisedLimit == 0) {
      alert(); // An overflow lands as a cancellation does, but waits only within the headroom.
      bound += OVERFLOW_HEADROOM;
    }
    if (depth > bound) {
      return overflow();
    }
    // A step adds about one frame, so a smaller portion finds the overflow where it happens.
    grant(Math.min(PORTION - 1, bound - depth) + 1);
    return host.shouldPause() ? host.preempt(next) : next;
  }

  /**
   * Whether a shield lies around the running code, in this machine or in a parent that waits for
   * it.
   */
  public boolean isShielded() {
    return segment.shield(this) != null || (root.traits & Delimiter.SHIELD) != 0;
  }

  boolean isOverLimit() {
    return raisedLimit == 0 && depth() > host.maxDepth();
  }

  Node overflow() {
    long limit = host.maxDepth();
    // A handler or cleanup that runs away itself gets headroom once more, for its own cleanups.
    if (raisedLimit < limit + 3 * OVERFLOW_HEADROOM) {
      raisedLimit = (int) depth() + OVERFLOW_HEADROOM;
    }
    return new Thrown(host.overflow(limit));
  }

  private void grant(long units) {
    fuel = (int) Math.min(units, reserve);
    reserve -= fuel;
  }

  /**
   * Spends a unit of fuel, and evaluates {@code node} as far as it goes without a frame. If the
   * result is a node, the caller must push its frame and return that node.
   */
  public @Nullable Object attempt(Node node) throws Exception {
    return spendOrRefill() ? evaluateInPlace(node) : putOff(node);
  }

  /**
   * As {@link #attempt}, for woven code, which spends its fuel at calls and at turns of loops. So
   * only an alert can put a node off, and until one has, the JIT need not even box an operand.
   */
  public @Nullable Object attemptWithoutFuel(Node node) throws Exception {
    return floor == 0 ? evaluateInPlace(node) : putOff(node);
  }

  private @Nullable Object evaluateInPlace(Node node) throws Exception {
    if (node instanceof OperationNode request) {
      return request.operation.apply(this, request.operand);
    }
    if (node instanceof Pure pure) {
      return Node.result(pure.value);
    }
    Object result = node instanceof Primitive primitive ? primitive.attempt(this) : reduce(node);
    return Pure.unwrap(result);
  }

  /** With a copy here, the original of an operation never escapes, and need not be allocated. */
  private static Node putOff(Node node) {
    return node instanceof OperationNode request
        ? new OperationNode(request.operation, request.operand)
        : node;
  }

  /**
   * As {@link #spend}, but takes the next portion of fuel on the spot if the run loop would have
   * nothing else to do. The machine's frames must be up to date, but for calls on the JVM stack.
   */
  public boolean spendOrRefill() {
    return --fuel >= floor || refillInPlace();
  }

  private boolean refillInPlace() {
    // Now and then the calls leave the JVM stack, so that no old frame keeps dead values alive.
    if (floor != 0
        || reserve == 0
        || ++refillsInPlace == 0
        || depth() + stackLevels() + PORTION > host.maxDepth()
        || host.shouldPause()
        || floor != 0) {
      return false;
    }
    grant(PORTION);
    return --fuel >= 0;
  }

  /**
   * Looks at the depth as the run loop does between portions, and gives the number of frames up to
   * which {@link #renewFuel} may then be called. That is 0 near the limit.
   */
  public int checkDepthAhead() {
    long depth = depth();
    if (depth > HeapReserve.MANY_FRAMES) {
      HeapReserve.setAside();
    }
    return depth + stackLevels() + 2 * PORTION > host.maxDepth() ? 0 : frames.depth + PORTION;
  }

  /**
   * Starts a new portion without asking the host, for a task that has no others to make way for.
   */
  public void renewFuel() {
    fuel = PORTION;
  }

  /** How many woven calls may be nested on the JVM stack. */
  public int stackLevels() {
    return host.stackLevels();
  }

  /**
   * Charges one unit, for a step that runs a loop of its own, and says whether it may go on. If
   * not, it must return a node; to make progress on any fuel, it must first have done some work.
   */
  public boolean spend() {
    return --fuel >= floor;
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

  /** Has the machine look for a cancellation before its next node. Any thread may call this. */
  public void alert() {
    floor = Integer.MAX_VALUE;
  }

  public boolean isAlert() {
    return floor != 0;
  }

  void calmDown() {
    floor = 0;
  }

  void endAlertMode() {
    alertMode = null;
  }

  /**
   * Whether the thread has just been interrupted, and the machine has become alert for that. A step
   * that may block or take long must then return itself, so that the cancellation can land first.
   */
  public boolean noticesInterrupt() {
    if (!Thread.currentThread().isInterrupted() || floor != 0) {
      return false;
    }
    host.heedSurroundings(false);
    return floor != 0;
  }

  /** Whether a loop has to return its next turn as a {@link Step}, and not take it at once. */
  public boolean mustReturnTurn() {
    return floor != 0 || noticesInterrupt();
  }

  /**
   * Says whether the Java code that runs next is a cleanup, which shields the runs nested in it.
   */
  public void setInJavaCleanup(boolean cleansUp) {
    inJavaCleanup = cleansUp;
    if (cleansUp && Thread.currentThread().isInterrupted()) {
      host.heedSurroundings(false); // This takes the flag, which would break the cleanup.
    }
  }

  public boolean isInJavaCleanup() {
    return inJavaCleanup;
  }

  public void setCaller(@Nullable Context context) {
    caller = context;
  }

  public @Nullable Context caller() {
    return caller;
  }
}
