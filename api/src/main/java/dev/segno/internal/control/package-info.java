/** Prompts, continuations, jumps, winds and cleanups. */
@NullMarked
package dev.segno.internal.control;

import org.jspecify.annotations.NullMarked;
