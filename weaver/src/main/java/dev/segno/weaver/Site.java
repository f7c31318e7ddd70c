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

  /**
   * The locals that woven code adds. The value and the activation last only for one suspension or
   * resumption, and a body that is in no try statement or loop has no tries.
   */
  record Slots(int resumed, int machine, int levels, int value, int tries, int activation) {}

  /** Whether an exit may come to the body in place of a value. */
  boolean mayBeGuarded() {
    return inTry || !loops.isEmpty();
  }

  Site withoutLoops() {
    return new Site(id, number, await, saved, scopes, catches, inFinally, inTry, List.of());
  }

  /** Makes the pending value on the stack show the generators of the loops around this site. */
  Code holdGenerators(Code code) {
    for (int inner = loops.size() - 1; inner >= 0; inner--) {
      code.load(loops.get(inner)).add(Library.hold());
    }
    return code;
  }

  /** Has the filled activation wait for the pending value, and leaves the result on the stack. */
  Code suspend(Code code, Slots slots) {
    code.load(slots.activation).load(slots.value);
    if (inTry) {
      code.load(slots.tries).push(scopes).push(catches ? 1 : 0).push(inFinally ? 1 : 0);
      return code.add(Library.suspendInTry());
    }
    if (loops.isEmpty()) {
      return code.add(Library.suspend());
    }
    return pushHasCleanups(code.load(slots.tries).push(scopes)).add(Library.suspendInLoop());
  }

  /** Pushes whether the generator of any loop around this site has a cleanup pending. */
  Code pushHasCleanups(Code code) {
    if (loops.isEmpty()) {
      return code.push(0);
    }
    code.load(loops.get(0)).add(Library.hasCleanups());
    loops.stream().skip(1).forEach(it -> code.load(it).add(Library.hasCleanups()).op(Opcodes.IOR));
    return code;
  }
}
