/** Prompts, continuations, winds, cleanups, exception handlers and promises. */
@NullMarked
package dev.segno.internal.control;

import org.jspecify.annotations.NullMarked;
