package dev.segno.test.model;

import java.util.List;

/** One layer of an evaluation context: {@code E} in the grammar of Figure 1. */
sealed interface Frame {
  /** {@code (v ... [] e ...)}. */
  record Operand(List<Object> before, List<Expression> after) implements Frame {}

  /** {@code (if [] e e)}. */
  record Test(Expression consequent, Expression alternative) implements Frame {}

  /** {@code (begin [] e)}. */
  record Then(Expression next) implements Frame {}

  /** {@code (set! x [])}. */
  record Store(Cell cell) implements Frame {}

  /** {@code (% tag [] handler)}. */
  record Prompt(Object tag, Object handler) implements Frame {}

  /** {@code (dw identity pre [] post)}. Only the coverage count tells one copy from another. */
  record Wind(Object identity, Object copy, Expression pre, Expression post) implements Frame {}

  /** The barrier of SRFI 226. */
  record Barrier(Object identity) implements Frame {}

  /**
   * One entry of the {@code w} in {@code (wcm w [])}. A run of marks with no other layer between
   * them is one {@code wcm}, in which a later entry hides an earlier one with the same key. So
   * [wcm-add], [wcm-set] and the merge of two {@code wcm}s all come down to appending.
   */
  record Mark(Object key, Object value) implements Frame {}
}
