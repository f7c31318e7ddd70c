/**
 * Programs that run a piece at a time. A {@link dev.segno.generator.Generator} yields a lazy
 * sequence, a {@link dev.segno.generator.Coroutine} passes values both ways, and an {@link
 * dev.segno.generator.Engine} stops after a given number of steps.
 */
@NullMarked
package dev.segno.generator;

import org.jspecify.annotations.NullMarked;
