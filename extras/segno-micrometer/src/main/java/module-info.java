/** Carries context between programs and the thread-locals that Micrometer knows. */
@SuppressWarnings("requires-automatic") // Micrometer's jar declares its name in its manifest alone.
module dev.segno.micrometer {
  requires transitive dev.segno;
  requires context.propagation;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.segno.micrometer;
}
