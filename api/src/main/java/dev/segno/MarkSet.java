package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Machine;
import dev.segno.core.Slice;
import dev.segno.internal.expr.JavaCallExpr;
import dev.segno.internal.marks.MarkView;
import dev.segno.internal.marks.MarkWalk;
import dev.segno.internal.support.NamedKey;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The marks of a continuation at one moment. Taking one costs nothing, and it never changes. */
public final class MarkSet {
  private final MarkView view;

  MarkSet(MarkView view) {
    this.view = view;
  }

  /** The marks of one frame. */
  public interface Frame {
    /** This frame's mark for {@code key}. */
    <V> Optional<V> get(MarkKey<V> key);
  }

  /** The marks of the current continuation, through every prompt. */
  @CheckReturnValue
  public static Expr<MarkSet> current() {
    return new JavaCallExpr<>() {
      @Override
      public Object reduce(Machine machine) {
        return new MarkSet(MarkView.of(machine));
      }
    };
  }

  static MarkSet of(Slice slice, NamedKey end, PromptTag<?> upTo) {
    MarkView view = MarkView.of(slice);
    if (end != upTo.tag && !view.hasPrompt(upTo.tag)) {
      throw new ContinuationViolation(
          upTo,
          "marks: the continuation of "
              + end
              + " has no prompt for "
              + upTo
              + ". Use marks() for all of its frames.");
    }
    return new MarkSet(view.upTo(upTo.tag));
  }

  /**
   * The marks inside the innermost prompt of {@code tag}; all of them if there is no such prompt.
   */
  public MarkSet upTo(PromptTag<?> tag) {
    return new MarkSet(view.upTo(tag.tag));
  }

  /** The innermost mark for {@code key}. */
  public <V> Optional<V> first(MarkKey<V> key) {
    return MarkView.optional(view.first(key.key));
  }

  /** All the marks for {@code key}, innermost first. */
  public <V extends @Nullable Object> List<V> all(MarkKey<V> key) {
    return view.all(key.key);
  }

  /** The frames that hold at least one of {@code keys}, innermost first, found as they are read. */
  public Iterable<Frame> frames(MarkKey<?>... keys) {
    List<MarkKey<?>> wanted = List.of(keys);
    return () -> new Frames(view.walk(), wanted);
  }

  private static final class Frames implements Iterator<Frame> {
    private final MarkWalk walk;
    private final List<MarkKey<?>> wanted;
    private boolean found;

    Frames(MarkWalk walk, List<MarkKey<?>> wanted) {
      this.walk = walk;
      this.wanted = wanted;
    }

    @Override
    public boolean hasNext() {
      while (!found && walk.advance()) {
        found = wanted.stream().anyMatch(key -> walk.get(key.key) != Key.ABSENT);
      }
      return found;
    }

    @Override
    public Frame next() {
      if (!hasNext()) {
        throw new NoSuchElementException("There are no more marked frames");
      }
      found = false;
      KeyMap marks = walk.marks();
      return new Frame() {
        @Override
        public <V> Optional<V> get(MarkKey<V> key) {
          return MarkView.optional(marks.get(key.key));
        }
      };
    }
  }
}
