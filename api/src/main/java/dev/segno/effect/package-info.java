/** Algebraic effects, their handlers, and state. */
@NullMarked
package dev.segno.effect;

import org.jspecify.annotations.NullMarked;
