/** Keeps the MDC and the thread-locals of a thread in step with the program that runs on it. */
@NullMarked
package dev.segno.internal.threadstate;

import org.jspecify.annotations.NullMarked;
