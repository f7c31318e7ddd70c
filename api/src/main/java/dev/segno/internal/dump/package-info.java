/** Lists the fibers of a program. */
@NullMarked
package dev.segno.internal.dump;

import org.jspecify.annotations.NullMarked;
