package dev.segno.test.cancellation;

import dev.segno.Expr;
import java.util.Random;

/**
 * Where in a generated program a part is being built.
 *
 * @param size how many more levels may be nested here
 * @param shielded whether a cleanup, an acquisition or an uncancellable block lies around it
 * @param fiber stands for the fiber or nested run that the part is in
 * @param blocks how many blocks may have begun in that fiber after the cancellation
 */
record Place(
    Ledger ledger,
    Random random,
    StringBuilder text,
    int size,
    boolean shielded,
    Object fiber,
    int blocks) {
  static Place top(Ledger ledger, long seed, StringBuilder text) {
    return new Place(ledger, new Random(seed), text, 3, false, new Object(), 1);
  }

  /** A random program to run here. It raises nothing but its cancellation. */
  Expr<?> any() {
    Shape[] shapes = Shape.values();
    Shape shape = size == 0 ? Shape.STEP : shapes[random.nextInt(shapes.length)];
    text.append(shape).append('(');
    Expr<?> built = shape.at(new Place(ledger, random, text, size - 1, shielded, fiber, blocks));
    text.append(')');
    return built;
  }

  Place inShield() {
    return new Place(ledger, random, text, size, true, fiber, blocks);
  }

  Place inNewFiber() {
    return new Place(ledger, random, text, size, shielded, new Object(), 1);
  }

  /** The place of a bracket that takes over what an uncancellable block has returned. */
  Place afterUncancellable() {
    return new Place(ledger, random, text, size, shielded, fiber, 2);
  }

  Expr<Void> step() {
    return ledger.step(this);
  }

  Expr<Void> cleanup() {
    return ledger.cleanup(inShield().any());
  }
}
