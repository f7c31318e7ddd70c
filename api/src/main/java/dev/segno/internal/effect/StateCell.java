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
  public final EffectKey key;
  private final Object installation;
  private final boolean frozen;
  public @Nullable Object value;

  public StateCell(EffectKey key, @Nullable Object value) {
    this(key, new Object(), value, false);
  }

  private StateCell(EffectKey key, Object installation, @Nullable Object value, boolean frozen) {
    super(RELOCATED);
    this.key = key;
    this.value = value;
    this.installation = installation;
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
              + Boundary.explain(machine, key));
    }
    return (StateCell) found.delimiter;
  }

  @Override
  public boolean handles(Key wanted) {
    return wanted == key;
  }

  @Override
  public Object identity() {
    return installation;
  }

  @Override
  public void catchUpWith(Delimiter original) {
    value = ((StateCell) original).value;
  }

  @Override
  public Delimiter captured() {
    return frozen ? this : new StateCell(key, installation, value, true);
  }

  @Override
  public Delimiter reinstated(Machine machine) {
    return frozen ? new StateCell(key, installation, value, false) : this;
  }

  @Override
  public String toString() {
    return key.toString();
  }
}
