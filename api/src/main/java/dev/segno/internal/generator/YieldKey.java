package dev.segno.internal.generator;

import dev.segno.ControlException;
import dev.segno.core.Machine;
import dev.segno.internal.control.Boundary;
import dev.segno.internal.effect.EffectKey;
import dev.segno.internal.support.LeakWarning;

/** The key of one run of a generator or coroutine, which its sink or port yields to. */
public final class YieldKey extends EffectKey {
  final String owner;
  private final String handle;

  /** The user's function that the run started from. */
  final Object body;

  private YieldKey(String noun, String owner, String handle, Object body) {
    super(noun, handle);
    this.owner = owner;
    this.handle = handle;
    this.body = body;
  }

  public static YieldKey ofGenerator(Object body) {
    return new YieldKey("the generator's", "generator", "Sink", body);
  }

  public static YieldKey ofCoroutine(Object body) {
    return new YieldKey("the coroutine's", "coroutine", "Port", body);
  }

  ControlException misplaced(Machine machine) {
    return new ControlException(
        "yield: the "
            + handle
            + " of a "
            + owner
            + " from "
            + LeakWarning.authorOf(body)
            + " was used outside its "
            + owner
            + ", or while that is being closed. Yield only in the Expr that its body returns."
            + Boundary.explain(machine, this));
  }
}
