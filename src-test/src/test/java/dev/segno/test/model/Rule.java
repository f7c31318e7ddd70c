package dev.segno.test.model;

import java.util.List;

/** A procedure value: how {@code E[(procedure argument ...)]} is rewritten. */
interface Rule {
  /** Changes {@code context} in place, and gives the term for its hole. */
  Expression apply(Context context, List<Object> arguments);
}
