/** The syntax of terms: their forms, how they are checked, and how they print. */
@NullMarked
package dev.segno.internal.term.syntax;

import org.jspecify.annotations.NullMarked;
