/** Fibers that end before their parent goes on. */
@NullMarked
package dev.segno.internal.group;

import org.jspecify.annotations.NullMarked;
