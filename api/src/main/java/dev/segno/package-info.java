/** Programs ({@link dev.segno.Expr}), prompts, continuations, marks, parameters and exceptions. */
@NullMarked
package dev.segno;

import org.jspecify.annotations.NullMarked;
