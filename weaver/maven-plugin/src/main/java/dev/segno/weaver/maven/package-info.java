/** The goals of {@code segno-maven-plugin}, which weave what Maven has compiled. */
@NullMarked
package dev.segno.weaver.maven;

import org.jspecify.annotations.NullMarked;
