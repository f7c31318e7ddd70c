package dev.segno.internal.stored;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.MarkFrame;
import dev.segno.core.Segment;
import dev.segno.core.Slice;
import dev.segno.direct.DurableActivation;
import dev.segno.effect.State;
import dev.segno.internal.control.Prompt;
import dev.segno.internal.direct.WaitingCalls;
import dev.segno.internal.effect.AnswerMask;
import dev.segno.internal.effect.HandlerDelimiter;
import dev.segno.internal.effect.StateCell;
import dev.segno.internal.marks.BindingCell;
import dev.segno.internal.support.NamedKey;
import dev.segno.internal.task.Task;
import dev.segno.internal.trace.NamedExpr;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lists the entries of a running flow. It knows only what can be stored and refuses all else, so a
 * new kind of frame, mark or delimiter is never dropped in silence.
 */
final class StackReader {
  /** The {@code number}-th installation of a handler, counted from the outside. */
  private record Installation(Object handler, int number) {}

  private final Constants constants;
  private final List<Entry> entries = new ArrayList<>();
  private final IdentityHashMap<Object, Integer> timesInstalled = new IdentityHashMap<>(2);

  /** Each installation, by the segment outside it, which is where its clauses look up effects. */
  private final IdentityHashMap<Segment, Installation> installations = new IdentityHashMap<>(2);

  private @Nullable StackTraceElement latestCall;

  private StackReader(Constants constants) {
    this.constants = constants;
  }

  /** Reads from the top of the machine out to {@code start}, which is left out. */
  static List<Entry> read(Machine machine, Segment start, Constants constants) {
    List<Object> parts = new ArrayList<>();
    addFrames(machine.frames(), parts);
    for (Segment segment = machine.segment(); segment != start; segment = segment.outer) {
      parts.add(segment);
      addFrames(segment.frames, parts);
    }
    StackReader reader = new StackReader(constants);
    for (int i = parts.size() - 1; i >= 0; i--) {
      reader.add(parts.get(i));
    }
    Task task = Task.of(machine);
    if (task.scheduler != null && task.scheduler.hasFibers()) {
      throw reader.refusal("a forked fiber is still running. Join it before the pause.");
    }
    if (task.locals != null) {
      throw reader.refusal("a FiberLocal has been written. Use a State or a Parameter.");
    }
    return reader.entries;
  }

  private static void addFrames(Frame top, List<Object> parts) {
    for (Frame frame = top; frame != Frame.END; ) {
      WaitingCalls.Call call = WaitingCalls.at(frame);
      parts.add(call != null ? call : frame);
      frame = call != null ? call.below() : frame.next;
    }
  }

  private void add(Object part) {
    if (part instanceof WaitingCalls.Call call) {
      addCall(call);
    } else if (part instanceof MarkFrame marks) {
      marks.all().forEach(this::addMark);
    } else if (part instanceof Segment segment) {
      addDelimiter(segment);
    } else {
      throw refusal(
          "a lambda waits for the answer, as in map, flatMap, then, Expr.forEach or a term. Write"
              + " that step with await() in a @Durable method.");
    }
  }

  private void addCall(WaitingCalls.Call call) {
    if (!(call.activation() instanceof DurableActivation durable)) {
      throw refusal(
          call.location()
              + " waits for the answer, but is not marked @Durable. Mark it; if it is a lambda,"
              + " make it a method first.");
    }
    latestCall = call.location();
    if (call.isExiting()) {
      throw refusal(
          "a finally block pauses while an abort or a cancellation is passing. End the flow with"
              + " an exception instead.");
    }
    entries.add(new Entry.Call(durable, durable.site(), Arrays.asList(durable.locals())));
  }

  private void addMark(Key key, @Nullable Object value) {
    if (key == NamedExpr.KEY) {
      return; // A name only adds a line to stack traces.
    }
    if (!(key instanceof NamedKey)) {
      throw refusal(
          "the pause lies inside catching, withHandler, a Parameterization or bound thread state."
              + " Use try and catch, and bind a registered Parameter.");
    }
    Object bound = value instanceof BindingCell cell ? cell.value : value;
    entries.add(new Entry.Binding(registered(key, key), bound));
  }

  private void addDelimiter(Segment segment) {
    Delimiter delimiter = segment.delimiter;
    if (delimiter instanceof StateCell cell) {
      entries.add(new Entry.StateValue((State<?>) registered(cell.key, cell), cell.value));
    } else if (delimiter instanceof HandlerDelimiter installed) {
      Object handler = registered(installed.definition(), installed);
      int number = timesInstalled.merge(handler, 1, Integer::sum);
      installations.put(segment.outer, new Installation(handler, number));
      entries.add(new Entry.Handling(handler));
    } else if (delimiter instanceof AnswerMask) {
      // The clause that is taking this pause has no entry, and nor has one that lost its handler.
      Installation own = installations.get(delimiter.nextVisible(segment));
      if (own != null) {
        entries.add(new Entry.ClauseOf(own.handler, timesInstalled.get(own.handler) - own.number));
      }
    } else if (!Slice.isSeam(delimiter) && !WaitingCalls.isPartOfCall(delimiter)) {
      throw refusal("the pause lies inside " + describe(delimiter));
    }
  }

  private static String describe(Delimiter delimiter) {
    if (delimiter instanceof Prompt) {
      return "a prompt. Use a registered Handler with an abort clause.";
    }
    if (delimiter.is(Delimiter.WIND)) {
      return "dynamicWind. Use try and finally.";
    }
    if (delimiter.is(Delimiter.RESOURCE)) {
      return "using or bracket, whose resource is open. Release it before the pause.";
    }
    if (delimiter.is(Delimiter.CANCELLABLE)) {
      return "a timeout or a group of fibers. Move the pause out of it.";
    }
    return "ensuring, uncancellable, a lock, a generator, or a cleanup that runs for an abort."
        + " Use try and finally, or move the pause out of it.";
  }

  private Object registered(Object keyOrDefinition, Object description) {
    Object constant = constants.find(keyOrDefinition);
    if (constant == null) {
      throw refusal(
          "the "
              + description
              + " is in use, but has no name. Keep it in a constant, and register that with"
              + " name(...).");
    }
    return constant;
  }

  private Unstorable refusal(String reason) {
    return new Unstorable(latestCall == null ? reason : "in " + latestCall + ", " + reason);
  }
}
