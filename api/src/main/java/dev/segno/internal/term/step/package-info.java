/** Runs a term one step at a time, and shows each state of the machine. */
@NullMarked
package dev.segno.internal.term.step;

import org.jspecify.annotations.NullMarked;
