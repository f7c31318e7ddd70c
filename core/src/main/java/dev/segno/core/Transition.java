package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** The code of a node: it takes the machine one transition further, and gives the next result. */
@FunctionalInterface
public interface Transition {
  @Nullable Object apply(Machine machine) throws Exception;
}
