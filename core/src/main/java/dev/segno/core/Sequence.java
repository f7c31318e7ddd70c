package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** Evaluates one node for its effects and then another: {@code begin}. */
public non-sealed class Sequence extends Node {
  final Node first;
  final Node second;

  public Sequence(Node first, Node second) {
    this.first = first;
    this.second = second;
  }

  @Override
  public @Nullable Object code() {
    return null;
  }
}
