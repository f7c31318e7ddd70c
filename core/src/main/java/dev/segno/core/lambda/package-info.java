/**
 * The first-order half of the IR: code with variables, closures and environments. {@code Code}
 * lists its nodes, and {@code Evaluation} runs them on the machine.
 */
@NullMarked
package dev.segno.core.lambda;

import org.jspecify.annotations.NullMarked;
