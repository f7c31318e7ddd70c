package dev.segno.internal.term.step;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import dev.segno.core.lambda.BodyFrame;
import dev.segno.internal.control.PromptKey;
import dev.segno.internal.support.NamedKey;
import dev.segno.internal.term.syntax.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A continuation as lines of text: its frames, marks and delimiters, innermost first. */
record ContinuationView(Frame frames, Segment segment) {
  ContinuationView(Machine machine) {
    this(machine.frames(), machine.segment());
  }

  /** Lazy, so that showing the top of a deep continuation is quick. */
  Stream<String> entries() {
    return Stream.iterate(this, view -> !view.isEmpty(), ContinuationView::rest)
        .map(ContinuationView::first)
        .filter(Objects::nonNull);
  }

  /** Whether only the default prompt that every run starts under is left. */
  private boolean isEmpty() {
    return frames == Frame.END
        && (segment.delimiter.is(Delimiter.BOUNDARY)
            || (segment.delimiter == PromptKey.DEFAULT.keeping
                && segment.frames == Frame.END
                && segment.outer.delimiter.is(Delimiter.BOUNDARY)));
  }

  private ContinuationView rest() {
    return frames == Frame.END
        ? new ContinuationView(segment.frames, segment.outer)
        : new ContinuationView(frames.next, segment);
  }

  private @Nullable String first() {
    if (frames == Frame.END) {
      return segment.delimiter.is(Delimiter.TRANSPARENT) ? null : segment.delimiter.toString();
    }
    if (frames instanceof BodyFrame frame && frame.body instanceof Tracer.Hole hole) {
      return hole.describe(frame.env);
    }
    return frames instanceof MarkFrame marked ? describe(marked) : "#<expr>";
  }

  private static @Nullable String describe(MarkFrame frame) {
    List<String> marks = new ArrayList<>();
    frame
        .all()
        .forEach(
            (key, value) -> {
              if (key instanceof NamedKey named) {
                marks.add(Spelling.name(named.name()) + "=" + Spelling.value(value));
              } else if (value != null) {
                marks.add(Spelling.value(value)); // The library's own: a handler, for one.
              }
            });
    marks.sort(null);
    return marks.isEmpty() ? null : "marks {" + String.join(", ", marks) + "}";
  }
}
