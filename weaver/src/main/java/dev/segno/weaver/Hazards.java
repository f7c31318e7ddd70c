package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/** Warns of code that can be woven, but may then not do what its author expects. */
final class Hazards {
  private static final Set<String> LOCKING = Set.of("lock", "lockInterruptibly", "tryLock");

  private static final String UNDER_LOCK =
      "the program may pause here, between lock() and unlock(). A JDK Lock belongs to a thread, so"
          + " it does not keep out other fibers, and unlock() fails if the program goes on in"
          + " another thread. Move this out of the lock, or use dev.segno.fiber.Mutex.";
  private static final String END_UNKNOWN =
      "the class file does not tell where this catch (Throwable) block ends, so code after it may"
          + " run while an abort or a cancellation passes. Compile with -g (and, for ecj,"
          + " -preserveAllLocals), and give the block a named variable and a statement.";
  private static final String MIXED_COPIES =
      "Eclipse's compiler has given a record pattern in this finally block the exception handler of"
          + " another copy of the block. The weaver may then not recognise the block or its loops, so"
          + " a cancellation may cut it short. Move the pattern into a method of its own.";

  private final Analysis code;
  private final Flow flow;
  private final List<Problem> warnings = new ArrayList<>();

  private Hazards(Analysis code) {
    this.code = code;
    this.flow = code.flow;
  }

  static List<Problem> in(Analysis code) throws AnalyzerException {
    Hazards hazards = new Hazards(code);
    hazards.checkLocks();
    hazards.checkCatchBlocks();
    hazards.checkRecordPatterns();
    return hazards.warnings;
  }

  /** Where the method may pause: its awaits, its returns inside a try, and its generator loops. */
  private List<Integer> pauses() throws AnalyzerException {
    List<Integer> pauses = new ArrayList<>(flow.awaits());
    pauses.addAll(ProtectedReturns.in(code));
    ForEachLoop.in(code).stream()
        .filter(loop -> Library.iteratesGenerator(loop.start()))
        .forEach(loop -> pauses.add(flow.numberOf(loop.start())));
    return pauses;
  }

  private void checkLocks() throws AnalyzerException {
    for (int lock = 1; lock < flow.size(); lock++) {
      if (LOCKING.contains(lockCall(lock))) {
        String name = receiverName(lock);
        BitSet held = flow.reach(lock + 1, at -> !isCall(at, Set.of("unlock"), name));
        for (int await : pauses()) {
          if (held.get(await) && leadsToUnlock(await, name)) {
            warnings.add(code.warning(await, UNDER_LOCK));
          }
        }
      }
    }
  }

  /** An await after a tryLock that failed reaches an unlock only through another attempt. */
  private boolean leadsToUnlock(int await, String name) {
    return flow.reach(await, at -> !isCall(at, LOCKING, name)).stream()
        .anyMatch(at -> isCall(at, Set.of("unlock"), name));
  }

  private boolean isCall(int number, Set<String> methods, String name) {
    return methods.contains(lockCall(number)) && receiverName(number).equals(name);
  }

  /** A lock may be of any class. The methods of Segno's own locks return an Expr. */
  private String lockCall(int number) {
    return flow.at(number) instanceof MethodInsnNode call
            && call.getOpcode() != Opcodes.INVOKESTATIC
            && (call.desc.equals("()V") || call.desc.endsWith(")Z"))
        ? call.name
        : "";
  }

  /** Tells the locks of one method apart by the instruction that loads each. */
  private String receiverName(int call) {
    int load = call - 1;
    while (load > 0 && !hasReceiverOnTop(code.states.leaving(flow.at(load)), call)) {
      load--;
    }
    AbstractInsnNode source = flow.at(load);
    if (source instanceof FieldInsnNode field) {
      return field.name;
    } else if (source instanceof VarInsnNode local) {
      return "local " + local.var;
    }
    return source instanceof MethodInsnNode getter ? getter.name + "()" : "";
  }

  /** Whether the stack is as high as it is when the receiver of {@code call} has been pushed. */
  private boolean hasReceiverOnTop(TypeState state, int call) {
    int arguments = Type.getArgumentCount(((MethodInsnNode) flow.at(call)).desc);
    return state != null && state.stack().size() == code.before(call).stack().size() - arguments;
  }

  private void checkCatchBlocks() {
    flow.awaits().stream()
        .flatMap(await -> code.handlers.scopes(await).stream())
        .distinct()
        .filter(handler -> handler.mayRunOver() && hasEffects(handler) && !endIsEvident(handler))
        .forEach(handler -> warnings.add(code.warning(handler.start(), END_UNKNOWN)));
  }

  /** The handler that the pattern should have had is still in the code, but nothing leads to it. */
  private void checkRecordPatterns() {
    IntStream.range(0, flow.size() - 1)
        .filter(this::wrapsInMatchException)
        .filter(number -> !flow.reach(0, any -> true).get(number))
        .findFirst()
        .ifPresent(handler -> warnings.add(code.warning(handler, MIXED_COPIES)));
  }

  private boolean wrapsInMatchException(int number) {
    return flow.at(number) instanceof TypeInsnNode made
        && made.desc.equals("java/lang/MatchException")
        && flow.at(number + 1).getOpcode() == Opcodes.DUP_X1;
  }

  private boolean hasEffects(Handler handler) {
    return handler.block().stream()
        .mapToObj(flow::at)
        .anyMatch(
            it ->
                (it instanceof MethodInsnNode && !Library.buildsPlainValue(it))
                    || it.getOpcode() == Opcodes.PUTFIELD
                    || it.getOpcode() == Opcodes.PUTSTATIC
                    || (it.getOpcode() >= Opcodes.IASTORE && it.getOpcode() <= Opcodes.SASTORE));
  }

  /**
   * Only a block that ends by throwing its variable shows its end. A jump from the try block to the
   * code after it does not, because that jump may be a break or a continue.
   */
  private boolean endIsEvident(Handler handler) {
    return code.handlers.rethrows(handler, handler.block().length() - 1);
  }
}
