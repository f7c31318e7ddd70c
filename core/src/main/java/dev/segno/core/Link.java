package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** A node of an immutable list that {@link Lookup} searches: a mark frame or a segment. */
interface Link<L extends Link<L>> {
  boolean has(Key key);

  /** Where the search for {@code key} goes on, or null at its end. */
  @Nullable L following(Key key);

  /** The parameter bindings that this link makes itself. */
  KeyMap ownBindings();

  @Nullable LookupCache cache();

  void setCache(LookupCache cache);
}
