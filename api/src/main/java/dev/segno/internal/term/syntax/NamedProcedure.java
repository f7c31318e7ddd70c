package dev.segno.internal.term.syntax;

/** A constant that prints as its name. */
public interface NamedProcedure {
  String name();
}
