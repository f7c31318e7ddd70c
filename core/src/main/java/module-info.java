/** The lambda IR and the machine that runs it. Internal to Segno, and free to change. */
@SuppressWarnings("module") // The module that this one is exported to is compiled after it.
module dev.segno.core {
  requires static org.jspecify;

  exports dev.segno.core to
      dev.segno;
  exports dev.segno.core.lambda to
      dev.segno;
}
