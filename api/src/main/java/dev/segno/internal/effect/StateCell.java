package dev.segno.internal.effect;

import dev.segno.core.Delimiter;
import dev.segno.core.Key;
import dev.segno.core.Machine;
import dev.segno.core.Segment;
import dev.segno.effect.UnhandledEffect;
import dev.segno.internal.control.Boundary;
import org.jspecify.annotations.Nullable;

/** One installation of a state. A continuation keeps the value, and each resumption a new cell. */
public final class StateCell extends Delimiter {
  private final EffectKey key;
  private final boolean frozen;
  public @Nullable Object value;

  public StateCell(EffectKey key, @Nullable Object value) {
    this(key, value, false);
  }

  private StateCell(EffectKey key, @Nullable Object value, boolean frozen) {
    super(RELOCATED);
    this.key = key;
    this.value = value;
    this.frozen = frozen;
  }

  public static StateCell find(EffectKey key, Machine machine) {
    if (machine.segment().delimiter instanceof StateCell innermost && innermost.key == key) {
      return innermost;
    }
    Segment found = key.findInFiber(machine);
    if (found == null) {
      throw new UnhandledEffect(
          "No value for "
              + key
              + ". Run the program under with(initial, ...) of the same State object."
              + Boundary.explain(machine));
    }
    return (StateCell) found.delimiter;
  }

  @Override
  public boolean handles(Key wanted) {
    return wanted == key;
  }

  @Override
  public Delimiter captured() {
    return frozen ? this : new StateCell(key, value, true);
  }

  @Override
  public Delimiter reinstated(Machine machine) {
    return frozen ? new StateCell(key, value) : this;
  }

  @Override
  public String toString() {
    return key.toString();
  }
}
