/** The border between the typed API and the untyped machine. Not API, nor are its subpackages. */
@NullMarked
package dev.segno.internal;

import org.jspecify.annotations.NullMarked;
