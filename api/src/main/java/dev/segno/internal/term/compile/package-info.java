/** Compiles a checked form to the code of {@code dev.segno.core.lambda}. */
@NullMarked
package dev.segno.internal.term.compile;

import org.jspecify.annotations.NullMarked;
