package dev.segno.internal.term.syntax;

import dev.segno.term.TermException;

/** Something that an error can name as its place. */
public interface Site {
  Site JAVA = () -> "a call from Java code";

  String where();

  default TermException error(String problem, String fix) {
    return new TermException(problem + ", in " + where() + ". " + fix);
  }
}
