package dev.segno.test.conformance;

/** A symbol of the corpus's language. */
public record Symbol(String name) {
  @Override
  public String toString() {
    return name;
  }
}
