package dev.segno.durable;

/** How large a stored text may be, in bytes of UTF-8, and how deep its values may nest. */
record Limits(int maxBytes, int maxDepth) {
  static final Limits DEFAULT = new Limits(1 << 20, 100);

  /** Values are walked on the JVM's stack, which takes up to 2 KiB for each level. */
  static final int DEEPEST = 200;

  Refusal tooLarge() {
    return new Refusal(
        "the text has more than "
            + maxBytes
            + " bytes. Keep large data elsewhere and hold its key, or raise maxBytes(...).");
  }

  Refusal tooDeep() {
    return new Refusal(
        "values nest more than "
            + maxDepth
            + " deep. Hold them in a list, or raise maxDepth(...).");
  }
}
