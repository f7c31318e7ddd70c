package dev.segno.direct;

import dev.segno.core.Machine;
import dev.segno.core.Step;
import dev.segno.generator.Generator;
import dev.segno.internal.call.Spill;
import dev.segno.internal.direct.CopyableIterator;
import dev.segno.internal.direct.ReplayIterator;
import dev.segno.internal.direct.Tries;
import dev.segno.internal.generator.GeneratorLoop;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * What the loops of woven code call. Programs have no use for it.
 *
 * <p>A for-each loop keeps an iterator in a local. Until the loop first suspends, that is the one
 * that its items gave. A loop over a generator gets a new one for each element.
 */
public final class Loops {
  private Loops() {}

  /** Gives the step that the body has to suspend for before a loop's next turn, or mostly null. */
  public static @Nullable Object nextTurn(Object machine) {
    Machine running = (Machine) machine;
    if (running.spend() && !Thread.currentThread().isInterrupted()) {
      return null;
    }
    return running.spendOrRefill() && !running.noticesInterrupt() ? null : Step.EMPTY;
  }

  /** Gives the first iterator of a loop whose items may be a generator. */
  public static Iterator<?> start(Iterable<?> items) {
    return items instanceof Generator<?> generator
        ? GeneratorLoop.of(generator.each(GeneratorLoop.CONSUMER))
        : items.iterator();
  }

  /** Gives what an activation keeps in place of a loop's iterator. */
  public static Iterator<?> keep(Iterator<?> iterator) {
    return iterator instanceof CopyableIterator || iterator instanceof GeneratorLoop
        ? iterator
        : new ReplayIterator(iterator);
  }

  /** Gives a resumption its own iterator, from what {@link #keep} gave. */
  public static Iterator<?> copy(Iterator<?> kept) {
    return kept instanceof CopyableIterator copyable ? copyable.copy() : kept;
  }

  /** Whether the body has to suspend, and then {@link #advance}, before each element. */
  public static boolean isGenerator(Iterator<?> iterator) {
    return iterator instanceof GeneratorLoop;
  }

  /** Runs a generator up to its next element, and gives the next turn or a pending result. */
  public static @Nullable Object advance(Object iterator, Object machine, int levels) {
    return ((GeneratorLoop) iterator).advanceOnStack((Machine) machine, levels);
  }

  /** Gives the iterator for the next element, from the value that the body goes on with. */
  public static Iterator<?> turn(@Nullable Object value) {
    return value == null ? Collections.emptyIterator() : (Iterator<?>) value;
  }

  /** Reports entry to a turn inside {@code level} scopes, and gives the new tries. */
  public static @Nullable Object enterTurn(
      Iterator<?> iterator, @Nullable Object tries, int level) {
    return hasCleanups(iterator) || Tries.of(tries).hasEntered(level)
        ? Tries.of(tries).enterScopes(level)
        : tries;
  }

  /** Whether the body has to suspend, and then {@link #close}, when it leaves the loop. */
  public static boolean hasCleanups(Iterator<?> iterator) {
    return GeneratorLoop.hasCleanups(iterator);
  }

  /**
   * Has the generator of a loop shown in the continuation while the body waits for {@code result}.
   */
  public static Object hold(Object result, Iterator<?> iterator) {
    return GeneratorLoop.hold(result, iterator);
  }

  /** Gives the iterator to close when {@code thrown} leaves the loop. */
  public static Iterator<?> failing(Throwable thrown, Iterator<?> iterator) {
    return GeneratorLoop.failing(thrown, iterator);
  }

  /** Gives the pending result that runs the cleanups of a loop's generator. */
  public static Object close(Object iterator) {
    return Spill.settingUp(machine -> GeneratorLoop.close(iterator, machine));
  }
}
