/** Values, binds, host calls and loops. */
@NullMarked
package dev.segno.internal.expr;

import org.jspecify.annotations.NullMarked;
