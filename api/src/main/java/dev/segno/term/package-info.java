/**
 * Programs as data, for rule engines and small languages. A {@link dev.segno.term.Term} is a syntax
 * tree that can be printed, optimised, stepped through and compiled to an {@link dev.segno.Expr}.
 *
 * <pre>{@code
 * Term shout = Term.host("shout", String.class, String::toUpperCase);
 * shout.apply(Term.constant("hello")).compile().run(); // => HELLO
 * }</pre>
 *
 * <p>{@link dev.segno.term.Operators} gives terms Segno's control operators, and a {@link
 * dev.segno.term.Stepper} shows a run one state at a time.
 */
@NullMarked
package dev.segno.term;

import org.jspecify.annotations.NullMarked;
