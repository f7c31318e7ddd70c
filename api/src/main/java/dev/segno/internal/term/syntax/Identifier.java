package dev.segno.internal.term.syntax;

import java.util.Objects;

/** The identity of a variable. Two identifiers with one name are still two variables. */
public final class Identifier {
  private final String name;
  private final boolean temporary;

  /** Makes a fresh identifier. */
  public Identifier(String name) {
    this(Objects.requireNonNull(name, "the name of a variable must not be null"), false);
  }

  private Identifier(String name, boolean temporary) {
    this.name = name;
    this.temporary = temporary;
  }

  /** A variable of the compiler's own, for the value of an operand. */
  public static Identifier temporary() {
    return new Identifier("operand", true);
  }

  public boolean isTemporary() {
    return temporary;
  }

  String name() {
    return name;
  }
}
