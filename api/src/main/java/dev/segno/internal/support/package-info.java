/** Helpers that know nothing of programs: escaped text, warnings, named keys and timers. */
@NullMarked
package dev.segno.internal.support;

import org.jspecify.annotations.NullMarked;
