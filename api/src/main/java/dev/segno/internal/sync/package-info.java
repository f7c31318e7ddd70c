/** What a task can wait for: channels, mutexes, conditions, stages and time. */
@NullMarked
package dev.segno.internal.sync;

import org.jspecify.annotations.NullMarked;
