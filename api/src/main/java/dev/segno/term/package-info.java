/**
 * Programs as data: lambda terms that print, optimise, step and compile to an {@link
 * dev.segno.Expr}. Start at {@link dev.segno.term.Term}.
 */
@NullMarked
package dev.segno.term;

import org.jspecify.annotations.NullMarked;
