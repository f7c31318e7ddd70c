package dev.segno;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.core.Key;
import dev.segno.core.KeyMap;
import dev.segno.core.Slice;
import dev.segno.internal.marks.CurrentMarksExpr;
import dev.segno.internal.marks.MarkView;
import dev.segno.internal.marks.MarkWalk;
import dev.segno.internal.support.NamedKey;
import dev.segno.internal.support.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The marks and parameter bindings of a program at one moment.
 *
 * <pre>{@code
 * MarkKey<String> step = MarkKey.named("step");
 * Expr<MarkSet> parse = step.with("parse", MarkSet.current());
 * MarkSet marks = step.with("load", parse.map(found -> found)).run();
 * marks.all(step); // => [parse, load]
 * }</pre>
 *
 * <p>A set never changes, and any thread may read it. Taking one copies no frames: the set shares
 * them with the program, and keeps them from being collected. Only a set from {@link
 * Exceptions#marksOf} holds nothing but the marks.
 */
public final class MarkSet {
  private static final Expr<MarkSet> CURRENT = new CurrentMarksExpr<>(MarkSet::new);
  private static final int FRAMES_SHOWN = 8;

  private final MarkView view;

  MarkSet(MarkView view) {
    this.view = view;
  }

  /** The marks of one frame, as {@link MarkSet#frames} gives them. */
  public interface Frame {
    /**
     * Reads this frame's mark for a key.
     *
     * @param <V> the type of the marks
     * @param key the key to look up
     * @return the mark; empty if the frame has none for the key, or a null one
     */
    <V> Optional<V> get(MarkKey<V> key);
  }

  /**
   * Takes the marks of the running program, through every prompt, out to the start of its fiber.
   *
   * @return a program that gives the marks of the place where it runs
   */
  @CheckReturnValue
  public static Expr<MarkSet> current() {
    return CURRENT;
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
   * Leaves out the marks beyond a prompt.
   *
   * @param tag the tag of the prompt
   * @return the marks inside the innermost prompt of that tag; all of them if there is none
   */
  public MarkSet upTo(PromptTag<?> tag) {
    return new MarkSet(view.upTo(Objects.requireNonNull(tag, "tag").tag));
  }

  /**
   * Reads the innermost mark for a key.
   *
   * @param <V> the type of the marks
   * @param key the key to look up
   * @return the mark; empty if there is none, or if it is null
   */
  public <V> Optional<V> first(MarkKey<V> key) {
    return MarkView.optional(view.first(Objects.requireNonNull(key, "key").key));
  }

  /**
   * Reads every mark for a key.
   *
   * @param <V> the type of the marks
   * @param key the key to look up
   * @return an unmodifiable list of the marks, innermost first
   */
  public <V extends @Nullable Object> List<V> all(MarkKey<V> key) {
    return view.all(Objects.requireNonNull(key, "key").key);
  }

  /**
   * Reads several keys frame by frame, which shows the marks that were set together.
   *
   * @param keys the keys of interest
   * @return the frames that have a mark for at least one of the keys, innermost first; each is
   *     found only when it is read
   */
  public Iterable<Frame> frames(MarkKey<?>... keys) {
    List<MarkKey<?>> wanted = List.of(Objects.requireNonNull(keys, "keys"));
    return () -> new Frames(view.walk(), wanted);
  }

  /**
   * Reads a parameter as the program would have read it at that moment. Prompts hide no binding, so
   * {@link #upTo} makes no difference. The marks of a {@link Continuation}, a {@link Jump} or a
   * paused engine hold only the bindings that were made inside it.
   *
   * @param <V> the type of the parameter's value
   * @param parameter the parameter to read
   * @return its bound value, or else its initial one; for a mutable parameter, the value that the
   *     binding has now
   */
  public <V extends @Nullable Object> V get(Parameter<V> parameter) {
    Objects.requireNonNull(parameter, "parameter");
    return parameter.valueOf(view.binding(parameter.key));
  }

  /** Shows the marks of the innermost frames. It shows no parameter, which may hold a secret. */
  @Override
  public String toString() {
    List<String> frames = new ArrayList<>();
    for (MarkWalk walk = view.walk(); frames.size() <= FRAMES_SHOWN && walk.advance(); ) {
      List<String> marks = describe(walk.marks());
      if (!marks.isEmpty()) {
        frames.add(frames.size() < FRAMES_SHOWN ? String.join(" ", marks) : "...");
      }
    }
    return "marks " + frames;
  }

  private static List<String> describe(KeyMap frame) {
    List<String> marks = new ArrayList<>();
    frame.forEach(
        (key, value) -> {
          if (key instanceof MarkKey.Name named) {
            marks.add(Text.escape(named.name() + "=" + value));
          }
        });
    Collections.sort(marks);
    return marks;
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

        @Override
        public String toString() {
          return String.join(" ", describe(marks));
        }
      };
    }
  }
}
