/** Running machines: on the caller's thread, on an executor, and as fibers that wait. */
@NullMarked
package dev.segno.internal.run;

import org.jspecify.annotations.NullMarked;
