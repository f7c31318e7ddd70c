package dev.segno.internal.term.syntax;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.IntFunction;

/** Bracketed text, made only as far as it is printed. Printing takes no stack and linear time. */
sealed interface Sketch {
  /** The width that {@link #pretty} aims at. */
  int WIDTH = 80;

  /** Without a limit, the indentation of a deep term would take quadratic space. */
  int MAX_INDENT = 40;

  /** Text that is never broken. */
  record Word(String text) implements Sketch {}

  /**
   * Items between a pair of brackets. If they do not fit on a line, the first {@code header} of
   * them stay together and the others get a line each, {@code indent} columns in.
   */
  record Group(String brackets, int header, int indent, int size, IntFunction<Sketch> item)
      implements Sketch {}

  /** On one line, cut short after {@code limit} characters. */
  default String brief(int limit) {
    return Spelling.clip(new Writer(false, limit).write(this), limit);
  }

  /** In full, broken into indented lines. */
  default String pretty() {
    return new Writer(true, Integer.MAX_VALUE).write(this);
  }

  /** One run of printing. */
  final class Writer {
    private final boolean breaksLines;
    private final int limit;
    private final StringBuilder out = new StringBuilder();
    private final Deque<OpenGroup> open = new ArrayDeque<>();
    private int lineStart;

    private Writer(boolean breaksLines, int limit) {
      this.breaksLines = breaksLines;
      this.limit = limit;
    }

    private String write(Sketch whole) {
      start(whole);
      while (!open.isEmpty() && out.length() <= limit) {
        OpenGroup current = open.element();
        if (current.next == current.group.size()) {
          out.append(open.pop().group.brackets().charAt(1));
        } else {
          separate(current);
          start(current.group.item().apply(current.next++));
        }
      }
      return out.toString();
    }

    private void start(Sketch sketch) {
      if (sketch instanceof Group group) {
        int column = out.length() - lineStart;
        int room = Math.max(WIDTH - column, 0);
        String flat = breaksLines ? new Writer(false, room).write(group) : "";
        if (breaksLines && flat.length() <= room) {
          out.append(flat);
        } else {
          open.push(new OpenGroup(group, Math.min(column + group.indent(), MAX_INDENT)));
          out.append(group.brackets().charAt(0));
        }
      } else {
        out.append(((Word) sketch).text());
      }
    }

    private void separate(OpenGroup current) {
      if (breaksLines && current.next >= current.group.header()) {
        lineStart = out.append('\n').length();
        out.append(" ".repeat(current.margin));
      } else if (current.next > 0) {
        out.append(' ');
      }
    }

    private static final class OpenGroup {
      private final Group group;
      private final int margin;
      private int next;

      OpenGroup(Group group, int margin) {
        this.group = group;
        this.margin = margin;
      }
    }
  }
}
