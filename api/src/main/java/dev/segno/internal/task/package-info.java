/** A machine as a main program or a fiber: how it waits, is cancelled and ends. */
@NullMarked
package dev.segno.internal.task;

import org.jspecify.annotations.NullMarked;
