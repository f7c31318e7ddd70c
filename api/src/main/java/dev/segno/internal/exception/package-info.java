/** Raises and catches exceptions. */
@NullMarked
package dev.segno.internal.exception;

import org.jspecify.annotations.NullMarked;
