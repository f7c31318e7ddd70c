/** Log context that follows a program from thread to thread. */
@NullMarked
package dev.segno.slf4j;

import org.jspecify.annotations.NullMarked;
