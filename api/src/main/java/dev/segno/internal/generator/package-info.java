/** Programs that stop and go on: generators, coroutines and engines. */
@NullMarked
package dev.segno.internal.generator;

import org.jspecify.annotations.NullMarked;
