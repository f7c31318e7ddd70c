package dev.segno.durable.jdbc;

import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;

/**
 * One execution in db-scheduler's table, which gives a flow a {@link Turn} at some time. A flow's
 * row names the only wake-up that counts. Any other that fires is removed with no effect.
 */
record WakeUp(String name, Instant at) {
  static final String TABLE = "segno_wake_ups";
  static final String TASK = "segno-flow";

  /**
   * A name is never used twice, so adding a wake-up never has to wait for an earlier one to end.
   */
  static WakeUp of(String flowId, Instant at) {
    return new WakeUp(Long.toHexString(ThreadLocalRandom.current().nextLong()) + ":" + flowId, at);
  }

  static String flowIdOf(String name) {
    return name.substring(name.indexOf(':') + 1);
  }
}
