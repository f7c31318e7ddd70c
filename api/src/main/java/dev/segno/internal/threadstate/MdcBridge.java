package dev.segno.internal.threadstate;

import dev.segno.internal.support.Logging;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/** The bridge to one key of the MDC. */
public final class MdcBridge extends Bridge {
  private final String key;

  public MdcBridge(String key) {
    this.key = key;
  }

  @Override
  protected @Nullable Object get() {
    return Logging.HAS_PROVIDER ? MDC.get(key) : null;
  }

  @Override
  protected void set(@Nullable Object value) {
    if (Logging.HAS_PROVIDER) {
      TaskMdc.write(key, (String) value);
    }
  }

  /** The entries that the current thread has. */
  public static Map<String, @Nullable Object> entries() {
    return Logging.HAS_PROVIDER ? TaskMdc.current() : Map.of();
  }
}
