package dev.segno.durable;

import dev.segno.Expr;
import dev.segno.effect.UnhandledEffect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns the values of one pause into JSON trees. An object that is met a second time is written as
 * a reference, and only then does its first occurrence get an id.
 */
final class ValueWriter {
  static final String ID = "@id";
  static final String REFERENCE = "ref";
  static final String CONSTANT = "name";

  private final Registry registry;
  private final Limits limits;
  private final IdentityHashMap<Object, Json.Node> written = new IdentityHashMap<>(8);
  private int ids;
  private int depth;

  /** At most the size of the text so far, which lets a runaway graph be refused early. */
  private long bytes;

  ValueWriter(Registry registry, Limits limits) {
    this.registry = registry;
    this.limits = limits;
  }

  @Nullable Object write(@Nullable Object value) {
    if (value == null || value instanceof Boolean || value instanceof Integer) {
      count("");
      return value;
    }
    if (value instanceof String text) {
      count(text);
      return text;
    }
    String name = registry.nameOf(value);
    if (name != null) {
      count(name);
      return new Json.Node().with(CONSTANT, name);
    }
    // Stored, this failure would outlive the handler that the next deployment adds.
    if (value instanceof UnhandledEffect unhandled) {
      throw new Refusal(
          "the flow has failed with %s. Add the effect with pausesAt(...), or with step(...) or"
                  .formatted(Refusal.quote(unhandled.toString()))
              + " question(...) of a FlowRunner.",
          unhandled);
    }
    Codec codec = registry.codecOf(value.getClass());
    if (codec == null) {
      throw new Refusal(whyNot(value), value instanceof Throwable failure ? failure : null);
    }
    return write(value, codec);
  }

  /** Writes the cause of an exception, or one that it suppressed. */
  Object writeRelated(Throwable failure) {
    if (registry.codecOf(failure.getClass()) != null || failure instanceof UnhandledEffect) {
      return write(failure);
    }
    Throwable standIn =
        failure instanceof IOException
            ? new FailureCodecs.UnregisteredIOException(failure.toString(), failure.getCause())
            : new FailureCodecs.UnregisteredException(failure.toString(), failure.getCause());
    return write(standIn, BuiltInTypes.of(standIn.getClass()));
  }

  private Json.Node write(Object value, Codec codec) {
    Json.Node node = new Json.Node();
    Json.Node first = codec.kind() == Codec.Kind.LEAF ? null : written.putIfAbsent(value, node);
    if (first != null) {
      count(REFERENCE);
      return node.with(REFERENCE, first.members.computeIfAbsent(ID, unused -> ids++));
    }
    count(codec.name());
    if (++depth > limits.maxDepth()) {
      throw limits.tooDeep();
    }
    node.with(codec.name(), null); // The type comes first, even if a cycle adds the id meanwhile.
    try {
      node.with(codec.name(), codec.writing().apply(value, this));
    } catch (RuntimeException failure) {
      throw Refusal.failureOf("reading a " + codec.type().getSimpleName(), failure);
    }
    depth--;
    return node;
  }

  List<@Nullable Object> writeAll(Collection<?> values) {
    List<@Nullable Object> trees = new ArrayList<>();
    for (Object value : values) {
      trees.add(write(value));
    }
    return trees;
  }

  /** Counts a piece of the text, and the comma or bracket after it. */
  void count(String text) {
    bytes += text.length() + 2;
    if (bytes > limits.maxBytes()) {
      throw limits.tooLarge();
    }
  }

  private static String whyNot(Object value) {
    Class<?> type =
        value instanceof Enum<?> constant ? constant.getDeclaringClass() : value.getClass();
    if (value instanceof Expr) {
      return "an Expr is code, which cannot be stored. Build it after the pause.";
    }
    if (type.isHidden() || type.isAnonymousClass()) {
      return "a lambda or an anonymous class is code, which cannot be stored. Make it after the"
          + " pause, or register it with name(...).";
    }
    if (value instanceof Iterator) {
      return "an iterator cannot be stored, nor a loop over a generator or a bare Iterable. Use a"
          + " for-each loop over a collection, or an index.";
    }
    String problem = type.getTypeName() + " cannot be stored. ";
    if (value instanceof Throwable failure) {
      return problem
          + "The exception is %s. Mend its cause, register its type with types(...), or wrap it in"
              .formatted(Refusal.quote(failure.toString()))
          + " a RuntimeException.";
    }
    if (value instanceof AutoCloseable) {
      return problem + "Close a resource before the pause, or register a service with name(...).";
    }
    if (type.getClassLoader() == null && (value instanceof Collection || value instanceof Map)) {
      return problem + "Copy it into an ArrayList, a HashSet or a HashMap, or use copyOf(...).";
    }
    return problem
        + "Register its type with types(...), or a service with name(...), or do not use the value"
        + " after the pause.";
  }
}
