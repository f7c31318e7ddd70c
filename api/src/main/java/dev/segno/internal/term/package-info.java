/**
 * The syntax of terms and the passes over it. A {@code Form} is checked by the {@code Resolver},
 * perhaps simplified by the {@code Optimizer}, and turned into the core's {@code Code} by the
 * {@code Compiler}. No pass recurses on the JVM stack.
 */
@NullMarked
package dev.segno.internal.term;

import org.jspecify.annotations.NullMarked;
