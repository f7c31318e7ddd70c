/**
 * Prompts, continuations, marks and parameters, and the generators, handlers and fibers on them.
 */
@SuppressWarnings("module") // The modules in extras are built after this one.
module dev.segno {
  requires dev.segno.core;
  requires org.slf4j;
  requires static com.google.errorprone.annotations;
  requires static org.jspecify;

  exports dev.segno;
  exports dev.segno.direct;
  exports dev.segno.effect;
  exports dev.segno.fiber;
  exports dev.segno.generator;
  exports dev.segno.slf4j;
  exports dev.segno.internal.stored to
      dev.segno.durable;
  exports dev.segno.internal.threadstate to
      dev.segno.micrometer;

  uses org.slf4j.spi.SLF4JServiceProvider;

  exports dev.segno.term;
}
