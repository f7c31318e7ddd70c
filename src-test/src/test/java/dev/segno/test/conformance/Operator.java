package dev.segno.test.conformance;

/** The built-in procedures whose meaning depends on the way that a program is run. */
public enum Operator {
  LOG("log!"),
  IS_PROCEDURE("procedure?"),
  MAKE_TAG("make-continuation-prompt-tag"),
  DEFAULT_TAG("default-continuation-prompt-tag"),
  PROMPT("call-with-continuation-prompt"),
  ABORT("abort-current-continuation"),
  CALL_COMPOSABLE("call-with-composable-continuation"),
  CALL_NON_COMPOSABLE("call-with-non-composable-continuation"),
  CALL_CC("call/cc"),
  CALL_IN("call-in-continuation"),
  BARRIER("call-with-continuation-barrier"),
  IS_PROMPT_AVAILABLE("continuation-prompt-available?"),
  DYNAMIC_WIND("dynamic-wind"),
  MAKE_KEY("make-continuation-mark-key"),
  CURRENT_MARKS("current-continuation-marks"),
  CONTINUATION_MARKS("continuation-marks"),
  MARK_LIST("continuation-mark-set->list"),
  MARK_FIRST("continuation-mark-set-first"),
  MARK_ROWS("continuation-mark-set->list*"),
  MARK_ITERATOR("continuation-mark-set->iterator"),
  IMMEDIATE_MARK("call-with-immediate-continuation-mark"),
  MAKE_PARAMETER("make-parameter"),
  CURRENT_PARAMETERIZATION("current-parameterization"),
  WITH_PARAMETERIZATION("call-with-parameterization"),
  WITH_HANDLER("with-exception-handler"),
  RAISE("raise"),
  RAISE_CONTINUABLE("raise-continuable"),
  IS_VIOLATION("continuation-violation?"),
  FORCE("force"),
  MAKE_PROMISE("make-promise"),
  /** {@code (#%parameterize p v ... thunk)}: converts the values, then binds them. */
  PARAMETERIZE("#%parameterize"),
  /** {@code (#%guard thunk (lambda (condition decline) ...))}: {@code decline} is a thunk. */
  GUARD("#%guard"),
  /** {@code (#%delay thunk)}. */
  DELAY("#%delay");

  private final String spelling;

  Operator(String spelling) {
    this.spelling = spelling;
  }

  /** Its name in a program. */
  public String spelling() {
    return spelling;
  }
}
