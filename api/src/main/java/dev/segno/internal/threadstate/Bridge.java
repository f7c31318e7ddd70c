package dev.segno.internal.threadstate;

import dev.segno.Expr;
import dev.segno.core.Context;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Node;
import dev.segno.core.Segment;
import dev.segno.internal.expr.Casts;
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

  /** Binds this to {@code value} for {@code body}, which is in tail position. */
  public final <T extends @Nullable Object> Expr<T> with(@Nullable Object value, Expr<?> body) {
    Node inside = Casts.node(body, "body");
    return PrimitiveExpr.of(
        machine -> {
          KeyMap watched = machine.watched();
          if (watched == null || watched.get(Bridge.this) == ABSENT) {
            watch(machine, alone);
          }
          machine.setMark(Bridge.this, value);
          return inside;
        });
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
