package dev.segno.internal.task;

import dev.segno.core.Delimiter;
import java.util.List;

/**
 * Lies around code that can be cancelled alone. Once its cleanups have run, a failure is raised
 * here.
 */
public abstract class CancelScope extends Delimiter {
  protected CancelScope(int traits) {
    super(EXTENT | CANCELLABLE | RELOCATED | traits);
  }

  /** Whether the code inside is to be cancelled. Any thread may ask, and a yes is final. */
  protected abstract boolean isCancelled();

  /** What {@code receiver} raises once it has left the code inside. */
  protected abstract Throwable exception(Task receiver);

  /** The fibers that are cancelled together with the code inside. */
  protected List<? extends Task> children() {
    return List.of();
  }

  /** Tells {@code task}, which runs the code inside, that {@link #isCancelled} now holds. */
  protected static void signal(Task task) {
    Cancellations.signal(task);
  }
}
