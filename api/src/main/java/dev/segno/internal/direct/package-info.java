/** Runs woven methods on the machine. */
@NullMarked
package dev.segno.internal.direct;

import org.jspecify.annotations.NullMarked;
