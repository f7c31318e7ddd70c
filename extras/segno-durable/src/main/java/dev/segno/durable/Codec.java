package dev.segno.durable;

import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How the values of one type are stored: as the JSON object {@code {"name": content}}. */
record Codec(
    String name,
    Class<?> type,
    Kind kind,
    BiFunction<Object, ValueWriter, @Nullable Object> writing,
    BiFunction<@Nullable Object, ValueReader, Object> reading) {

  /** The longest text of a leaf. Parsing a number takes time that grows with its square. */
  private static final int MAX_LEAF_LENGTH = 2000;

  enum Kind {
    /** It holds no other value and cannot change, so sharing it makes no difference. */
    LEAF,
    /** It cannot change, but is stored once, so that the text grows no faster than the heap. */
    IMMUTABLE,
    /** All who share it must still share it after loading. */
    MUTABLE
  }

  static <T> Codec of(
      String name,
      Class<T> type,
      Kind kind,
      BiFunction<? super T, ValueWriter, @Nullable Object> writing,
      BiFunction<@Nullable Object, ValueReader, Object> reading) {
    return new Codec(
        name, type, kind, (value, out) -> writing.apply(type.cast(value), out), reading);
  }

  /** A type whose {@code toString} is read back by {@code parse}. */
  static <T> Codec leaf(String name, Class<T> type, Function<String, T> parse) {
    return of(
        name,
        type,
        Kind.LEAF,
        (value, out) -> out.write(value.toString()),
        (content, in) -> {
          String text = Json.text(content);
          if (text.length() > MAX_LEAF_LENGTH) {
            throw new Refusal(
                "a %s has more than %d characters. Hold it as a String."
                    .formatted(type.getSimpleName(), MAX_LEAF_LENGTH));
          }
          try {
            return parse.apply(text);
          } catch (RuntimeException bad) {
            throw Refusal.malformed(Refusal.quote(text) + " is no " + type.getSimpleName());
          }
        });
  }
}
