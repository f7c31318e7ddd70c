package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Names each copy of a finally block by where the method goes on after it. A stored pause holds
 * that name, so no reordering of the try statement's text can send the pause another way.
 *
 * <pre>
 * #failed        an exception goes on
 * #return        a result is returned
 * #end           the code after the statement runs, outside all loops around the statement
 * #loop2         the same, but still inside two of those loops
 * #loop2:1/3     the nearest of three such places
 * #?             the class file does not show where, so the pause cannot be stored
 * </pre>
 *
 * <p>Copies that go on at one place get one name, since any of them can resume the pause.
 */
final class FinallyWays {
  private static final String UNKNOWN = "#?";

  /** In place of an instruction: a finally block that cannot complete overrides the way out. */
  private static final int OVERRIDDEN = -1;

  /** javac closes a resource with: load, test for null, load, cast, close. */
  private static final int CLOSING_LENGTH = 5;

  private final Analysis code;
  private final Flow flow;
  private final FinallyCopies copies;

  private record Copy(BitSet instructions, String name) {}

  private final List<Copy> named = new ArrayList<>();

  FinallyWays(Analysis code, FinallyCopies copies) {
    this.code = code;
    this.flow = code.flow;
    this.copies = copies;
    code.handlers.all().stream()
        .filter(it -> it.kind() == Handlers.Kind.FINALLY)
        .filter(it -> flow.awaits().stream().anyMatch(it.block()::get))
        .forEach(this::nameCopies);
  }

  /** What follows the label of an await. Outside finally blocks that is nothing. */
  String suffixOf(int await) {
    List<String> own = namesOf(await);
    boolean isComplete =
        !own.contains(UNKNOWN)
            && copies.copiesOf(await).stream().allMatch(it -> namesOf(it).size() <= own.size());
    return isComplete ? String.join("", own) : UNKNOWN;
  }

  /** The names of the copies that an await lies in, from the outside in. */
  private List<String> namesOf(int await) {
    return named.stream()
        .filter(copy -> copy.instructions.get(await))
        .sorted(Comparator.comparingInt(copy -> -copy.instructions.cardinality()))
        .map(Copy::name)
        .toList();
  }

  private void nameCopies(Handler handler) {
    int own = flow.afterJumps(handler.start() + 1);
    BitSet starts = copies.waysOutOf(handler);
    starts.clear(own);
    List<FinallyWalk> walks = starts.stream().mapToObj(start -> walk(handler, start)).toList();
    List<OptionalInt> targets = walks.stream().map(it -> targetOf(handler, it)).toList();
    for (int i = 0; i < walks.size(); i++) {
      name(walks.get(i), nameOf(handler, targets.get(i), targets));
    }
    name(walk(handler, own), code.handlers.cannotComplete(handler) ? "#end" : "#failed");
  }

  private FinallyWalk walk(Handler handler, int start) {
    return new FinallyWalk(code, copies, handler, start);
  }

  private void name(FinallyWalk copy, String name) {
    named.add(new Copy(copy.visited, name));
  }

  /**
   * Where the method goes on after a copy, and after the cleanups of the statements further out.
   */
  private OptionalInt targetOf(Handler handler, FinallyWalk copy) {
    if (code.handlers.cannotComplete(handler)) {
      return OptionalInt.of(OVERRIDDEN);
    }
    OptionalInt target = copy.end();
    for (Handler outer :
        code.handlers.enclosing(handler).stream().map(code.handlers::of).distinct().toList()) {
      if (target.isEmpty() || target.getAsInt() == OVERRIDDEN) {
        break;
      }
      if (!flow.isCovered(target.getAsInt(), outer.label())) {
        target = afterCleanup(outer, target.getAsInt());
      }
    }
    return target;
  }

  private OptionalInt afterCleanup(Handler outer, int start) {
    return switch (outer.kind()) {
      case CATCH -> OptionalInt.of(start);
      case LOOP -> OptionalInt.of(closesLoop(start) ? flow.afterJumps(start + 3) : start);
      case MONITOR -> OptionalInt.empty();
      case RESOURCE ->
          IntStream.range(start, Math.min(start + CLOSING_LENGTH, flow.size()))
              .filter(number -> Library.calls(flow.at(number), "close"))
              .map(number -> flow.afterJumps(number + 1))
              .findFirst();
      case FINALLY -> {
        if (code.handlers.onlySuppresses(outer)) {
          yield OptionalInt.of(start);
        }
        yield code.handlers.cannotComplete(outer)
            ? OptionalInt.of(OVERRIDDEN)
            : walk(outer, start).end();
      }
    };
  }

  /** {@link GeneratorLoops} closes a loop with: load, await, pop. */
  private boolean closesLoop(int start) {
    return start + 1 < flow.size()
        && flow.at(start + 1) instanceof Await await
        && await.kind == Await.Kind.CLOSE;
  }

  private String nameOf(Handler handler, OptionalInt found, List<OptionalInt> all) {
    if (found.isEmpty()) {
      return UNKNOWN;
    }
    int target = found.getAsInt();
    String kind = kindOf(handler, target);
    if (kind.equals("#return")) {
      return kind;
    }
    // A jump back leads further out than any jump forward, wherever a loop's test is put.
    List<Integer> alike =
        all.stream()
            .flatMapToInt(OptionalInt::stream)
            .distinct()
            .filter(other -> kindOf(handler, other).equals(kind))
            .boxed()
            .sorted(Comparator.comparingInt(it -> it > handler.start() ? it : 2 * flow.size() - it))
            .toList();
    return alike.size() == 1 ? kind : kind + ":" + (alike.indexOf(target) + 1) + "/" + alike.size();
  }

  private String kindOf(Handler handler, int target) {
    if (target == OVERRIDDEN) {
      return "#end";
    }
    if (returnsFrom(handler, target)) {
      return "#return";
    }
    long loops = loopsAround(handler, target);
    return loops == 0 ? "#end" : "#loop" + loops;
  }

  /** Whether {@code target} returns a result that was made inside the statement of the handler. */
  private boolean returnsFrom(Handler handler, int target) {
    if (!(flow.at(target) instanceof VarInsnNode load)
        || load.getOpcode() != Opcodes.ALOAD
        || code.variableAt(target, load.var).isPresent()
        || !code.before(target).local(load.var).equals(Library.EXPR)) {
      return false;
    }
    int next = flow.afterJumps(target + 1);
    while (closesLoop(next)) {
      next = flow.afterJumps(next + 3);
    }
    return flow.at(next).getOpcode() == Opcodes.ARETURN && isSetInside(handler, load.var);
  }

  private boolean isSetInside(Handler handler, int slot) {
    return IntStream.range(0, flow.size())
        .filter(number -> flow.isCovered(number, handler.label()))
        .anyMatch(
            number ->
                flow.at(number) instanceof VarInsnNode store
                    && store.getOpcode() == Opcodes.ASTORE
                    && store.var == slot);
  }

  /** How many of the loops around the statement can take another turn from {@code target}. */
  private long loopsAround(Handler handler, int target) {
    return IntStream.range(0, flow.size())
        .mapToObj(number -> Flow.targets(flow.at(number)))
        .flatMap(List::stream)
        .map(flow::numberOf)
        .distinct()
        .filter(
            head -> {
              BitSet inside = flow.block(head, List.of(), any -> true);
              return inside.get(handler.start()) && flow.reach(target, inside::get).get(head);
            })
        .count();
  }
}
