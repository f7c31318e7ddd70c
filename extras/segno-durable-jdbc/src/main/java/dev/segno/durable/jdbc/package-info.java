/**
 * Runs stored flows on PostgreSQL or H2, with steps, questions, sleeps and recovery after a crash.
 * Start at {@link dev.segno.durable.jdbc.FlowRunner}.
 */
@NullMarked
package dev.segno.durable.jdbc;

import org.jspecify.annotations.NullMarked;
