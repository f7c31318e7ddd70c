/** Carries context between programs and the thread-locals that Micrometer knows. */
@NullMarked
package dev.segno.micrometer;

import org.jspecify.annotations.NullMarked;
