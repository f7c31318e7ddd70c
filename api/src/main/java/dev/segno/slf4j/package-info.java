/**
 * Log context that follows a program from thread to thread. {@link dev.segno.slf4j.Mdc} puts
 * entries in SLF4J's mapped diagnostic context for one part of a program.
 */
@NullMarked
package dev.segno.slf4j;

import org.jspecify.annotations.NullMarked;
