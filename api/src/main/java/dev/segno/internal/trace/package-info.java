/** Logical stack traces, made of named frames and woven methods. */
@NullMarked
package dev.segno.internal.trace;

import org.jspecify.annotations.NullMarked;
