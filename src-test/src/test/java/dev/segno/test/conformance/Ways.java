package dev.segno.test.conformance;

import java.util.List;

/** The ways in which Segno runs the corpus's language. */
public final class Ways {
  private Ways() {}

  /** Each of them must pass every case, and agree with the model. */
  public static List<Way> all() {
    return List.of(new ExprWay(), new TermWay(false), new TermWay(true));
  }
}
