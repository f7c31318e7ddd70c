/** Turns a continuation into named entries and back, for {@code segno-durable}. */
@NullMarked
package dev.segno.internal.stored;

import org.jspecify.annotations.NullMarked;
