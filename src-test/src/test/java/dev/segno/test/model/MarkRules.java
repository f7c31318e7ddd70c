package dev.segno.test.model;

import static dev.segno.test.model.Expression.call;

import dev.segno.test.conformance.Data;
import dev.segno.test.conformance.Pair;
import dev.segno.test.model.Expression.Value;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Reading marks: [marks] in Figure 1. A mark set is a copy of a context. */
final class MarkRules {
  private final Witness witness;

  MarkRules(Witness witness) {
    this.witness = witness;
  }

  static Expression current(Context context, Object tag) {
    int prompt = context.innermostPrompt(tag);
    return prompt < 0 ? Expression.violation() : new Value(context.inside(prompt));
  }

  static Expression of(ControlRules.Captured continuation, Object tag) {
    int prompt = continuation.layers.innermostPrompt(tag);
    if (prompt >= 0 || continuation.tag.equals(tag)) {
      return new Value(continuation.layers.inside(prompt));
    }
    if (ControlRules.DEFAULT_TAG.equals(tag)) {
      throw new NoVerdict("marks up to a default prompt that the continuation lacks");
    }
    return Expression.violation();
  }

  static Expression immediate(Context context, Object key, Object receiver, Object none) {
    return call(
        receiver,
        wcms(new Context(List.copyOf(context.innermostMarks()))).get(0).getOrDefault(key, none));
  }

  /** Gives {@code result} one row for each {@code wcm} with any of the keys, innermost first. */
  Expression rows(
      Context context,
      Object set,
      List<Object> keys,
      Object none,
      Object tag,
      Function<List<Object>, Object> result) {
    Context whole = set instanceof Context given ? given : context;
    int prompt = whole.innermostPrompt(tag);
    if (prompt < 0 && !(set instanceof Context)) {
      return Expression.violation();
    }
    Context visible = whole.inside(prompt);
    witness.readingMarks(visible);
    List<Object> rows = new ArrayList<>();
    for (Map<Object, Object> wcm : wcms(visible)) {
      if (keys.stream().anyMatch(wcm::containsKey)) {
        rows.add(0, Data.list(keys.stream().map(key -> wcm.getOrDefault(key, none)).toList()));
      }
    }
    return new Value(result.apply(rows));
  }

  /** The values in rows that have one key. */
  static Object column(List<Object> rows) {
    return Data.list(rows.stream().map(row -> ((Pair) row).car()).toList());
  }

  static Rule iterator(List<Object> rows) {
    return (context, none) ->
        new Value(
            rows.isEmpty() ? false : new Pair(rows.get(0), iterator(rows.subList(1, rows.size()))));
  }

  /** The marks around each layer and around the hole, outermost first. */
  private static List<Map<Object, Object>> wcms(Context context) {
    List<Map<Object, Object>> wcms = new ArrayList<>(List.of(new HashMap<>()));
    for (Frame frame : context.frames()) {
      if (frame instanceof Frame.Mark mark) {
        wcms.get(wcms.size() - 1).put(mark.key(), mark.value());
      } else {
        wcms.add(new HashMap<>());
      }
    }
    return wcms;
  }
}
