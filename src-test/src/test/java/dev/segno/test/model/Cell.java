package dev.segno.test.model;

/** A location in the store. */
final class Cell {
  private Object content;

  Cell(Object content) {
    this.content = content;
  }

  Object get() {
    return content;
  }

  void set(Object value) {
    content = value;
  }
}
