/** Stored flows: pauses of {@code @Durable} methods as signed text, to resume in any JVM. */
module dev.segno.durable {
  requires transitive dev.segno;
  requires com.fasterxml.jackson.core;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.segno.durable;
}
