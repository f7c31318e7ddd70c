package dev.segno.durable;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Stores arrays, under the name of their element type and a pair of brackets for each dimension.
 */
final class ArrayCodecs {
  private static final String BRACKETS = "[]";
  private static final int MAX_DIMENSIONS = 255;

  /** The element types that no codec names, or that a codec's name would leave in doubt. */
  private static final Map<String, Class<?>> BY_NAME = new HashMap<>();

  private static final Map<Class<?>, String> NAMES = new HashMap<>();

  static {
    add("object", Object.class);
    add("string", String.class);
    for (Class<?> primitive : DeclaredType.PRIMITIVES) {
      Class<?> box = DeclaredType.boxed(primitive);
      add(primitive.getName(), primitive);
      add("boxed" + box.getSimpleName(), box);
    }
  }

  private ArrayCodecs() {}

  private static void add(String name, Class<?> type) {
    BY_NAME.put(name, type);
    NAMES.put(type, name);
  }

  static @Nullable Codec of(Class<?> type, Registry registry) {
    Class<?> element = type;
    String brackets = "";
    for (; element.isArray(); element = element.getComponentType()) {
      brackets += BRACKETS;
    }
    String name = NAMES.get(element);
    if (name == null) {
      Codec codec =
          element.isInterface() ? registry.declaredAs(element) : registry.codecOf(element);
      name = codec != null && codec.type() == element ? codec.name() : null;
    }
    return name == null ? null : codec(name + brackets, type);
  }

  static @Nullable Codec named(String name, Registry registry) {
    int end = name.length();
    int dimensions = 0;
    for (; dimensions < MAX_DIMENSIONS && name.startsWith(BRACKETS, end - 2); end -= 2) {
      dimensions++;
    }
    String element = name.substring(0, end);
    if (dimensions == 0 || element.endsWith(BRACKETS)) {
      return null;
    }
    Class<?> type = BY_NAME.get(element);
    if (type == null) {
      Codec codec = registry.codecNamed(element);
      if (codec == null || codec.type().isArray()) {
        return null;
      }
      type = codec.type();
    }
    for (int i = 0; i < dimensions; i++) {
      type = type.arrayType();
    }
    return codec(name, type);
  }

  private static Codec codec(String name, Class<?> type) {
    DeclaredType element = DeclaredType.of(type.getComponentType());
    return new Codec(
        name,
        type,
        Codec.Kind.MUTABLE,
        (array, out) -> {
          List<@Nullable Object> items = new ArrayList<>();
          for (int i = 0; i < Array.getLength(array); i++) {
            items.add(out.write(Array.get(array, i)));
          }
          return items;
        },
        (content, in) -> {
          List<?> items = Json.list(content);
          Object array = in.created(Array.newInstance(element.raw(), items.size()));
          for (int i = 0; i < items.size(); i++) {
            Array.set(array, i, in.read(items.get(i), element));
          }
          return array;
        });
  }
}
