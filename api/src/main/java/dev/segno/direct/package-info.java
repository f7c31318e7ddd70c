/**
 * What woven code calls. It is public only for that reason: the plugin writes these calls, and
 * programs have no use for them. To write in direct style, see {@link dev.segno.Expr#await()}.
 */
@NullMarked
package dev.segno.direct;

import org.jspecify.annotations.NullMarked;
