/** Runs the tasks of a program, on the caller's thread or on an executor. */
@NullMarked
package dev.segno.internal.run;

import org.jspecify.annotations.NullMarked;
