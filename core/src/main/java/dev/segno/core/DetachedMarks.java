package dev.segno.core;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Copies the marks and prompts of a continuation without its other frames, so that the copy can be
 * kept for long.
 *
 * <pre>
 * original:  mark -&gt; frame -&gt; frame -&gt; mark -&gt; END  [cleanup | frame -&gt; mark]  [root]
 * copy:      mark -&gt; WORK              mark -&gt; END  [plain   | WORK     mark]  [NOTHING]
 * </pre>
 *
 * <p>A long list leaves its copies in the lookup caches, as a search does. So copying again after a
 * few more calls or returns takes a few steps, at any depth.
 */
public final class DetachedMarks {
  /** A continuation with no marks, which is also where every copy ends. */
  public static final Segment NOTHING =
      new Segment(new Delimiter(Delimiter.BOUNDARY) {}, Frame.END, null, null);

  private static final Key COPY = new Key(Key.Kind.MARK);

  /** Stands for any ordinary frames, which keep the marks on their two sides apart. */
  private static final Frame WORK =
      new Frame(Frame.END) {
        @Override
        public Object resume(Machine machine, @Nullable Object value) {
          throw new AssertionError("A copy of marks is only read");
        }
      };

  private DetachedMarks() {}

  public static @Nullable MarkFrame of(@Nullable MarkFrame marks) {
    return copyList(marks, (frame, outer) -> frame.detached(standIn(frame.next), outer));
  }

  public static Segment of(Segment innermost) {
    return copyList(innermost, DetachedMarks::copy);
  }

  private static Segment copy(Segment segment, @Nullable Segment outer) {
    if (outer == null) {
      return NOTHING;
    }
    MarkFrame marks = of(segment.marks);
    Frame top = segment.frames instanceof MarkFrame ? marks : standIn(segment.frames);
    return new Segment(segment.delimiter.detached(), top, marks, outer);
  }

  private static Frame standIn(Frame frames) {
    return frames == Frame.END ? frames : WORK;
  }

  /** Copies a list from its end inward. {@code copier} takes a link and the copy of the rest. */
  @SuppressWarnings("unchecked") // A link's cache holds a copy of that very link.
  private static <L extends Link<L>> @Nullable L copyList(
      @Nullable L start, BiFunction<L, @Nullable L, L> copier) {
    if (start == null) {
      return null;
    }
    L copy = null;
    List<L> uncopied = new ArrayList<>();
    for (L link = start; link != null; link = link.following(COPY)) {
      LookupCache.Entry known = LookupCache.get(link.cache(), COPY);
      if (known != null) {
        copy = (L) known.answer();
        break;
      }
      uncopied.add(link);
    }
    for (int distance = uncopied.size() - 1; distance >= 0; distance--) {
      copy = copier.apply(uncopied.get(distance), copy);
      if (uncopied.size() > Lookup.SHORT && Lookup.isCheckpoint(distance)) {
        LookupCache.put(uncopied.get(distance), new LookupCache.Entry(COPY, copy), uncopied.size());
      }
    }
    return copy;
  }
}
