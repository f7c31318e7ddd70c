package dev.segno.core;

import java.util.concurrent.atomic.AtomicLong;

/** What a lookup in the continuation searches for. Keys are compared by identity. */
public class Key {
  /** What a lookup gives for a key that has no value, since null is a value. */
  public static final Object ABSENT = new Object();

  /** What a parameter has under a {@link Snapshot} that lacks it: its own initial value. */
  public static final Object UNBOUND = new Object();

  private static final AtomicLong NEXT_ID = new AtomicLong();

  /** Where a key is found. */
  public enum Kind {
    /** On frames, up to the nearest boundary. */
    MARK,
    /** As a mark, but a snapshot hides it, and the lookup goes on in the caller of a nested run. */
    PARAMETER,
    /** On delimiters, up to the nearest boundary. */
    PROMPT,
    /** On delimiters, except those that a running clause has hidden. */
    EFFECT
  }

  final long id = NEXT_ID.getAndIncrement();
  final Kind kind;

  public Key(Kind kind) {
    this.kind = kind;
  }

  final boolean isOnFrames() {
    return kind == Kind.MARK || kind == Kind.PARAMETER;
  }
}
