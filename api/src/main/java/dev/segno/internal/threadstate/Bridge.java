package dev.segno.internal.threadstate;

import dev.segno.Expr;
import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import dev.segno.internal.expr.PrimitiveExpr;
import org.jspecify.annotations.Nullable;

/** A parameter whose binding is copied into some state of the current thread. */
public abstract class Bridge extends Key {
  /** A machine looks for keys to forget each time it has come to watch this many more. */
  private static final int TIDY_EVERY = 16;

  private final KeyMap alone = KeyMap.EMPTY.put(this, null);

  protected Bridge() {
    super(Kind.PARAMETER);
  }

  /** What the current thread has now. */
  protected abstract @Nullable Object get();

  protected abstract void set(@Nullable Object value);

  /** Gives the current thread {@code value}. The result is for {@link #restore}. */
  protected @Nullable Object displace(@Nullable Object value) {
    Object own = get();
    set(value);
    return own;
  }

  /** Gives the current thread back what it had before {@link #displace}. */
  protected void restore(@Nullable Object displaced) {
    set(displaced);
  }

  /** Whether this bridge covers many pieces of state, so that a bridge to one of them must win. */
  protected boolean isComposite() {
    return false;
  }

  /** Binds this to {@code value} for {@code body}, which is in tail position. */
  public final <T extends @Nullable Object> Expr<T> with(@Nullable Object value, Expr<?> body) {
    return PrimitiveExpr.around(body, machine -> bind(machine, value));
  }

  /** Binds this for {@code body} to a new {@link CarriedValue} that starts as {@code value}. */
  public final <T extends @Nullable Object> Expr<T> carrying(@Nullable Object value, Expr<?> body) {
    return PrimitiveExpr.around(body, machine -> bind(machine, new CarriedValue(value)));
  }

  /** Binds this for {@code body} to a new {@link CarriedValue} with what the thread has now. */
  public final <T extends @Nullable Object> Expr<T> carryingCurrent(Expr<?> body) {
    return carrying(get(), body);
  }

  private void bind(Machine machine, @Nullable Object value) {
    KeyMap watched = machine.watched();
    if (watched == null || watched.get(this) == ABSENT) {
      watch(machine, alone);
    }
    machine.setMark(this, value);
  }

  /** Has {@code machine} follow the bindings of the bridges in {@code keys}. */
  public static void watch(Machine machine, @Nullable KeyMap keys) {
    KeyMap before = machine.watched();
    machine.watch(keys);
    if (before != null && machine.watched().size() / TIDY_EVERY > before.size() / TIDY_EVERY) {
      forgetUnbound(machine, before);
      machine.watch(keys);
    }
  }

  /** Keeps a long program that makes up ever new keys from having to watch them all. */
  private static void forgetUnbound(Machine machine, KeyMap watched) {
    KeyMap bound = KeyMap.EMPTY;
    MarkFrame marks = machine.marks();
    // Every frame is visited, since a binding that a snapshot hides will be seen again.
    for (Segment segment = machine.segment(); segment != null; segment = segment.outer) {
      for (MarkFrame frame = marks; frame != null; frame = frame.outer) {
        bound = bound.putAll(frame.ownBindings());
      }
      marks = segment.marks;
    }
    KeyMap kept = bound;
    Context caller = machine.caller();
    machine.setWatched(
        watched.filter(
            key -> kept.get(key) != ABSENT || (caller != null && caller.binding(key) != UNBOUND)));
  }
}
