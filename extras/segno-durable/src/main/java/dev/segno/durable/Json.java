package dev.segno.durable;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.util.ByteArrayBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes JSON as a tree of {@link Node}, {@code List}, {@code String}, {@code Integer},
 * {@code Boolean} and null. The format has no other numbers, so that none can be rounded.
 */
final class Json {
  /** A JSON object. */
  static final class Node {
    final Map<String, @Nullable Object> members = new LinkedHashMap<>();

    Node with(String name, @Nullable Object value) {
      members.put(name, value);
      return this;
    }

    boolean has(String name) {
      return members.containsKey(name);
    }

    @Nullable Object get(String name) {
      if (!has(name)) {
        throw Refusal.malformed("\"" + name + "\" is missing");
      }
      return members.get(name);
    }

    String text(String name) {
      return Json.text(get(name));
    }
  }

  /** A level of values takes up to three of JSON, and the stack and its entries a few more. */
  private static final int MAX_NESTING = 3 * Limits.DEEPEST + 8;

  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
          .streamReadConstraints(
              StreamReadConstraints.builder()
                  .maxStringLength(Integer.MAX_VALUE)
                  .maxNestingDepth(MAX_NESTING)
                  .build())
          .streamWriteConstraints(
              StreamWriteConstraints.builder().maxNestingDepth(MAX_NESTING).build())
          .build();

  private Json() {}

  static Node node(@Nullable Object tree) {
    return as(Node.class, tree, "an object");
  }

  static List<?> list(@Nullable Object tree) {
    return as(List.class, tree, "an array");
  }

  static String text(@Nullable Object tree) {
    return as(String.class, tree, "a string");
  }

  static int integer(@Nullable Object tree) {
    return as(Integer.class, tree, "an integer");
  }

  private static <T> T as(Class<T> type, @Nullable Object tree, String noun) {
    if (!type.isInstance(tree)) {
      throw Refusal.malformed(noun + " is due");
    }
    return type.cast(tree);
  }

  /** Writes UTF-8 in which every surrogate is an escape, so that a lone one survives. */
  static byte[] write(Node root) {
    try (ByteArrayBuilder bytes = new ByteArrayBuilder()) {
      try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
        write(root, out);
      }
      return bytes.toByteArray();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private static void write(@Nullable Object tree, JsonGenerator out) throws IOException {
    if (tree instanceof Node node) {
      out.writeStartObject();
      for (Map.Entry<String, @Nullable Object> member : node.members.entrySet()) {
        out.writeFieldName(member.getKey());
        write(member.getValue(), out);
      }
      out.writeEndObject();
    } else if (tree instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else {
      out.writeObject(tree);
    }
  }

  static Node read(byte[] json, Limits limits) {
    try (JsonParser in = FACTORY.createParser(json)) {
      in.nextToken();
      Node root = node(read(in, 3 * limits.maxDepth() + 8, limits));
      if (in.nextToken() != null) {
        throw Refusal.malformed("more follows the object");
      }
      return root;
    } catch (IOException bad) {
      // The parser's exception is left out, because it would put raw input into a log.
      throw Refusal.malformed(Refusal.quote(String.valueOf(bad.getMessage())));
    }
  }

  private static @Nullable Object read(JsonParser in, int levelsLeft, Limits limits)
      throws IOException {
    JsonToken token = in.currentToken();
    if (token == null) {
      throw Refusal.malformed("it is empty");
    }
    if (levelsLeft == 0) {
      throw limits.tooDeep();
    }
    return switch (token) {
      case START_OBJECT -> readNode(in, levelsLeft - 1, limits);
      case START_ARRAY -> {
        List<@Nullable Object> items = new ArrayList<>();
        while (in.nextToken() != JsonToken.END_ARRAY) {
          items.add(read(in, levelsLeft - 1, limits));
        }
        yield items;
      }
      case VALUE_STRING -> in.getText();
      case VALUE_NUMBER_INT -> in.getIntValue();
      case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
      case VALUE_NULL -> null;
      default -> throw Refusal.malformed("a number has a fraction");
    };
  }

  private static Node readNode(JsonParser in, int levelsLeft, Limits limits) throws IOException {
    Node node = new Node();
    for (String name = in.nextFieldName(); name != null; name = in.nextFieldName()) {
      if (node.has(name)) {
        throw Refusal.malformed(Refusal.quote(name) + " occurs twice in one object");
      }
      in.nextToken();
      node.with(name, read(in, levelsLeft, limits));
    }
    return node;
  }
}
