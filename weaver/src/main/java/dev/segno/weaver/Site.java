package dev.segno.weaver;

import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * One await of a method, and the way it suspends.
 *
 * @param id what the activation's field {@code site} holds while it waits here
 * @param number the await's place in the method's {@link Flow}
 * @param scopes how many handlers around it take every throwable, loops included
 * @param inTry whether it waits through {@code suspendInTry} whatever its loops are over
 * @param loops the slots of the iterators of the loops around it that may be over generators,
 *     outermost first
 */
record Site(
    int id,
    int number,
    Await await,
    SavedState saved,
    int scopes,
    boolean catches,
    boolean inFinally,
    boolean inTry,
    List<Integer> loops) {

  /** The locals that woven code adds. All but the last two outlive the code that sets them. */
  record Slots(int machine, int tries, int levels, int resumed, int value, int activation) {}

  /** Whether an exit may come to the body in place of a value. */
  boolean mayBeGuarded() {
    return inTry || !loops.isEmpty();
  }

  Site withoutLoops() {
    return new Site(id, number, await, saved, scopes, catches, inFinally, inTry, List.of());
  }

  /** Has the filled activation wait for the pending value, and leaves the result on the stack. */
  Code suspend(Code code, Slots slots) {
    code.load(slots.activation).load(slots.value);
    for (int inner = loops.size() - 1; inner >= 0; inner--) {
      code.load(loops.get(inner)).add(Library.hold());
    }
    if (inTry) {
      code.load(slots.tries).push(scopes).push(catches ? 1 : 0).push(inFinally ? 1 : 0);
      return code.add(Library.suspendInTry());
    }
    if (loops.isEmpty()) {
      return code.add(Library.suspend());
    }
    code.load(slots.tries).push(scopes).load(loops.get(0)).add(Library.hasCleanups());
    loops.stream().skip(1).forEach(it -> code.load(it).add(Library.hasCleanups()).op(Opcodes.IOR));
    return code.add(Library.suspendInLoop());
  }
}
