package dev.segno.test.model;

/** The situations in which Racket 8.7 departs from Figure 1, so that the corpus leaves them out. */
enum Situation {
  /** Marks merge, and the composed continuation spans a prompt. */
  MERGE_ACROSS_PROMPT,
  /** Marks merge, and the composed continuation spans an earlier composition. */
  MERGE_ACROSS_COMPOSITION,
  /** A post thunk reads marks during a jump whose target has some on its outermost frame. */
  MARKS_IN_POST_OF_JUMP,
  /** A jump goes from one copy of a wind to another. */
  JUMP_BETWEEN_COPIES,
  /** A pre thunk composes its own continuation while a jump re-enters its wind. */
  PRE_COMPOSES_ITSELF
}
