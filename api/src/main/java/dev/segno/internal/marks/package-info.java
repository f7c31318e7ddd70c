/** Marks, parameters and logical stack traces. */
@NullMarked
package dev.segno.internal.marks;

import org.jspecify.annotations.NullMarked;
