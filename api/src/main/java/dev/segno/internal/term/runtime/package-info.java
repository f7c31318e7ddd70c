/** What compiled terms use as they run: closures, procedures and calls. */
@NullMarked
package dev.segno.internal.term.runtime;

import org.jspecify.annotations.NullMarked;
