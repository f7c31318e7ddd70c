/** Simplifies a form without changing what marks can observe. */
@NullMarked
package dev.segno.internal.term.optimise;

import org.jspecify.annotations.NullMarked;
