/** Fibers, and the ways for them to wait for each other. */
@NullMarked
package dev.segno.fiber;

import org.jspecify.annotations.NullMarked;
