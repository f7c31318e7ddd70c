/** Runs woven methods on the JVM stack, and makes frames of them when they suspend. */
@NullMarked
package dev.segno.internal.call;

import org.jspecify.annotations.NullMarked;
