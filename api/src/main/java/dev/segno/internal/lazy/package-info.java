/** Computes and keeps the outcome of a {@code Lazy}. */
@NullMarked
package dev.segno.internal.lazy;

import org.jspecify.annotations.NullMarked;
