/** Yielding: to a cursor or coroutine by pausing its machine, or to a consumer in the program. */
@NullMarked
package dev.segno.internal.generator;

import org.jspecify.annotations.NullMarked;
