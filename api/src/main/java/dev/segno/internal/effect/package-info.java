/** Effect handlers and state. */
@NullMarked
package dev.segno.internal.effect;

import org.jspecify.annotations.NullMarked;
