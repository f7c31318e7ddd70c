/**
 * Rewrites methods that call {@code await()} into programs. It reads nothing but the class files
 * that it changes: types come from their own stack map frames, so no class is ever looked up.
 */
@NullMarked
package dev.segno.weaver;

import org.jspecify.annotations.NullMarked;
