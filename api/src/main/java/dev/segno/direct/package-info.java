/**
 * The annotations of direct style, {@link dev.segno.direct.Direct} and {@link
 * dev.segno.direct.Durable}. To write in direct style, see {@link dev.segno.Expr#await()}.
 *
 * <p>The classes here are public only because woven code calls them. Programs have no use for them.
 */
@NullMarked
package dev.segno.direct;

import org.jspecify.annotations.NullMarked;
