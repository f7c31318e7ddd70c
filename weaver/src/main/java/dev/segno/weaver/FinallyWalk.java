package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.OptionalInt;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;

/**
 * Follows one copy of a finally block in step with the handler's copy. A class file does not say
 * where a copy ends, but that is where the walk stands when the handler's copy throws again.
 *
 * <pre>
 * the handler's copy:   store t;  block;  load t; throw
 * another copy:                   block;  end
 * </pre>
 */
final class FinallyWalk {
  private record Pair(int original, int copy) {}

  /** The instructions of the copy. */
  final BitSet visited = new BitSet();

  private final Analysis code;
  private final Flow flow;
  private final Handler handler;
  private final Deque<Pair> pending = new ArrayDeque<>();
  private OptionalInt end = OptionalInt.empty();

  FinallyWalk(Analysis code, FinallyCopies copies, Handler handler, int start) {
    this.code = code;
    this.flow = code.flow;
    this.handler = handler;
    add(handler.start() + 1, start);
    while (!pending.isEmpty()) {
      Pair next = pending.pop();
      if (isRethrow(next.original)) {
        end = OptionalInt.of(next.copy);
      } else if (handler.block().get(next.original)
          && !visited.get(next.copy)
          && copies.isAlike(handler, next.original, next.copy)) {
        visited.set(next.copy);
        addSuccessors(next);
        addHandlers(next);
      }
    }
  }

  /** The instruction after the copy, unless the block cannot complete or the copy is unlike it. */
  OptionalInt end() {
    return end;
  }

  private boolean isRethrow(int number) {
    return number + 1 < flow.size() && code.handlers.rethrows(handler, number + 1);
  }

  private void add(int original, int copy) {
    pending.push(new Pair(flow.afterJumps(original), flow.afterJumps(copy)));
  }

  private void addSuccessors(Pair pair) {
    List<Integer> originals = flow.successorsOf(pair.original);
    List<Integer> copies = new ArrayList<>(flow.successorsOf(pair.copy));
    if (flow.at(pair.original) instanceof JumpInsnNode jump
        && jump.getOpcode() != flow.at(pair.copy).getOpcode()) {
      Collections.reverse(copies); // The condition is inverted in this copy.
    }
    for (int i = 0; i < Math.min(originals.size(), copies.size()); i++) {
      add(originals.get(i), copies.get(i));
    }
  }

  /** The try statements that lie inside the block come first in both lists. */
  private void addHandlers(Pair pair) {
    List<TryCatchBlockNode> originals = flow.covering(pair.original);
    List<TryCatchBlockNode> copies = flow.covering(pair.copy);
    for (int i = 0; i < Math.min(originals.size(), copies.size()); i++) {
      if (!originals.get(i).handler.equals(handler.label())) {
        add(flow.numberOf(originals.get(i).handler), flow.numberOf(copies.get(i).handler));
      }
    }
  }
}
