package dev.segno.test.model;

import dev.segno.test.conformance.Symbol;
import dev.segno.test.model.Expression.Marked;
import dev.segno.test.model.Expression.Value;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Notes each {@link Situation} that a run reaches, by marks whose keys no program can name. */
final class Witness {
  private enum Key {
    COMPOSED_HERE,
    IN_POST,
    IN_PRE
  }

  private final Set<Situation> reached = EnumSet.noneOf(Situation.class);

  Set<Situation> reached() {
    return reached;
  }

  void composing(Context site, Context captured) {
    List<Frame.Mark> marks = captured.all(Frame.Mark.class);
    List<Frame.Mark> outermost = captured.outermostMarks();
    if (anyOfProgram(outermost) && anyOfProgram(site.innermostMarks())) {
      if (!captured.all(Frame.Prompt.class).isEmpty()) {
        reached.add(Situation.MERGE_ACROSS_PROMPT);
      }
      if (has(marks.subList(outermost.size(), marks.size()), Key.COMPOSED_HERE)) {
        reached.add(Situation.MERGE_ACROSS_COMPOSITION);
      }
    }
    if (marks.stream().anyMatch(mark -> mark.key() == Key.IN_PRE && site.frames().contains(mark))) {
      reached.add(Situation.PRE_COMPOSES_ITSELF);
    }
    site.push(new Frame.Mark(Key.COMPOSED_HERE, true));
  }

  void sharing(Frame.Wind from, Frame.Wind to) {
    if (!from.copy().equals(to.copy())) {
      reached.add(Situation.JUMP_BETWEEN_COPIES);
    }
  }

  void readingMarks(Context marks) {
    if (has(marks.all(Frame.Mark.class), Key.IN_POST)) {
      reached.add(Situation.MARKS_IN_POST_OF_JUMP);
    }
  }

  Expression postOfJump(Expression post, Context target) {
    return anyOfProgram(target.outermostMarks()) ? marked(Key.IN_POST, post) : post;
  }

  Expression preOfJump(Expression pre) {
    return marked(Key.IN_PRE, pre);
  }

  private static Expression marked(Key key, Expression thunkCall) {
    return new Marked(new Value(key), new Value(new Object()), thunkCall);
  }

  private static boolean has(List<Frame.Mark> marks, Key key) {
    return marks.stream().anyMatch(mark -> mark.key() == key);
  }

  private static boolean anyOfProgram(List<Frame.Mark> marks) {
    return marks.stream().anyMatch(mark -> mark.key() instanceof Symbol);
  }
}
