package dev.segno.internal.marks;

import dev.segno.core.Machine;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Remembers the marks of each failure's first raise, for as long as the failure is reachable.
 *
 * <p>A {@code Throwable} has no room for them that its users would not see, so they are in a table.
 * The table holds them softly: a mark may refer to its own failure, as a request does that keeps
 * its error, and a strong reference would then keep both for ever. Each use of the table removes
 * the entries of collected failures, so it needs no thread.
 */
public final class RaiseMarks {
  private static final Map<Failure, Reference<MarkView>> TABLE = new ConcurrentHashMap<>();
  private static final ReferenceQueue<Throwable> COLLECTED = new ReferenceQueue<>();

  private RaiseMarks() {}

  /** Records the machine's marks, unless {@code failure} has been raised before. */
  public static void record(Throwable failure, Machine machine) {
    if (failure instanceof VirtualMachineError) {
      return; // What memory or stack is left belongs to the cleanups.
    }
    try {
      if (find(failure) == null) {
        TABLE.put(
            new Failure(failure, COLLECTED), new SoftReference<>(MarkView.of(machine).detached()));
      }
    } catch (VirtualMachineError expected) {
      // The failure is still raised, and then has no marks.
    }
  }

  public static @Nullable MarkView of(Throwable failure) {
    Reference<MarkView> marks = find(failure);
    return marks == null ? null : marks.get();
  }

  private static @Nullable Reference<MarkView> find(Throwable failure) {
    for (Reference<?> dead = COLLECTED.poll(); dead != null; dead = COLLECTED.poll()) {
      TABLE.remove((Failure) dead);
    }
    return TABLE.get(new Failure(failure, null));
  }

  /** Compares by identity, since an exception class may define its own {@code equals}. */
  private static final class Failure extends WeakReference<Throwable> {
    private final int hash;

    Failure(Throwable failure, @Nullable ReferenceQueue<Throwable> queue) {
      super(failure, queue);
      this.hash = System.identityHashCode(failure);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      Throwable failure = get();
      return other == this
          || (failure != null && other instanceof Failure key && key.refersTo(failure));
    }

    @Override
    public int hashCode() {
      return hash;
    }
  }
}
