/**
 * The IR and the machine. Start at {@link dev.segno.core.Node} and {@link dev.segno.core.Machine}.
 */
@NullMarked
package dev.segno.core;

import org.jspecify.annotations.NullMarked;
