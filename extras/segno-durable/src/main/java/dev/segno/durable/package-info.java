/**
 * Stored flows: a method in direct style pauses as signed text, and goes on later in any JVM. Start
 * with {@link dev.segno.durable.Flows}.
 */
@NullMarked
package dev.segno.durable;

import org.jspecify.annotations.NullMarked;
