package dev.segno.internal.support;

import dev.segno.core.Key;
import java.util.Objects;

/** The key of a tag, mark, parameter, effect or state, which prints as messages name it. */
public class NamedKey extends Key {
  private final String noun;
  private final String name;

  public NamedKey(Key.Kind kind, String noun, String name) {
    super(kind);
    this.noun = noun;
    this.name = Objects.requireNonNull(name, "name");
  }

  public final String name() {
    return name;
  }

  @Override
  public final String toString() {
    return noun + " '" + Text.escape(name) + "'";
  }
}
