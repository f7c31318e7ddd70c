/** Runs stored flows on PostgreSQL or H2, with steps, questions, sleeps and recovery. */
// db-scheduler and H2 have stable module names, but no descriptors.
@SuppressWarnings("requires-automatic")
module dev.segno.durable.jdbc {
  requires transitive dev.segno.durable;
  requires transitive java.sql;
  requires com.github.kagkarlsson.scheduler;
  requires org.slf4j;
  requires static com.google.errorprone.annotations;
  requires static com.h2database;
  requires static java.naming;
  requires static org.jspecify;

  exports dev.segno.durable.jdbc;
}
