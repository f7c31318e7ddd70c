/** Sets and reads continuation marks. */
@NullMarked
package dev.segno.internal.marks;

import org.jspecify.annotations.NullMarked;
