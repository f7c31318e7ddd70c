/** Keeps the state of a thread, its MDC and thread-locals, in step with the program on it. */
@NullMarked
package dev.segno.internal.ambient;

import org.jspecify.annotations.NullMarked;
