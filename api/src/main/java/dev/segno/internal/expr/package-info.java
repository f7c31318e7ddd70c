/** The classes behind {@code Expr}: values, binds, Java calls, loops, and bases for other nodes. */
@NullMarked
package dev.segno.internal.expr;

import org.jspecify.annotations.NullMarked;
