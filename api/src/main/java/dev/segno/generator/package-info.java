/** Programs that plain Java advances a step at a time: generators, coroutines and engines. */
@NullMarked
package dev.segno.generator;

import org.jspecify.annotations.NullMarked;
