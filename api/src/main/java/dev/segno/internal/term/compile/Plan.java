package dev.segno.internal.term.compile;

import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Keep;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Trampolined;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Code whose variables have no addresses yet. Plans are built from the leaves up, which finds the
 * free variables, and are then emitted from the root down, which lays out the environments.
 *
 * <p>A plan becomes part of one other plan, which takes over its set of free variables.
 */
public final class Plan {
  /** How deep code may be and still run on the JVM stack, with no frames. */
  private static final int MAX_DIRECT_HEIGHT = 32;

  /**
   * How many variables a closure or a frame will copy, to let go of the rest. One that needs more
   * shares its whole environment, since copying would make a long chain of binders quadratic.
   */
  private static final int MAX_COPIED = 32;

  private static final int NEEDS_MACHINE = MAX_DIRECT_HEIGHT + 1;

  private FreeVariables free;
  private final int height;
  private final Function<Layout, Trampolined<Code>> emitter;

  private Plan(FreeVariables free, int height, Function<Layout, Trampolined<Code>> emitter) {
    this.free = free;
    this.height = Math.min(height, NEEDS_MACHINE);
    this.emitter = emitter;
  }

  /** A node with no parts and no variables, which computes a value at once. */
  static Plan leaf(Code code) {
    return new Plan(FreeVariables.NONE, 1, layout -> Trampolined.done(code));
  }

  /** The content of a variable's slot. */
  static Plan local(Identifier variable) {
    return new Plan(
        FreeVariables.of(variable), 1, layout -> Trampolined.done(layout.local(variable)));
  }

  /** A node that binds nothing, and needs the machine only if one of its parts does. */
  public static Plan node(List<Plan> parts, Function<List<Code>, Code> node) {
    return new Plan(union(parts), 1 + tallest(parts), layout -> emitAll(parts, layout).map(node));
  }

  /** A node whose body runs later, in a closure. */
  static Plan lambda(List<Identifier> bound, Plan body, BiFunction<Keep, Code, Code> node) {
    body.free.removeAll(bound);
    List<Identifier> needed = body.needed();
    return new Plan(
        body.takeFree(), 1, layout -> layout.bind(needed, bound, () -> body.emit(layout), node));
  }

  /** Binds variables to direct values. */
  static Plan let(List<Identifier> bound, List<Plan> values, Plan body) {
    body.free.removeAll(bound);
    List<Plan> parts = new ArrayList<>(values);
    parts.add(body);
    return new Plan(
        union(parts),
        1 + tallest(parts),
        layout ->
            emitAll(values, layout)
                .then(
                    codes ->
                        layout.bind(
                            null,
                            bound,
                            () -> body.emit(layout),
                            (keep, code) -> new Code.Let(codes, keep, code))));
  }

  /** A direct plan for its effect, and then the rest. */
  static Plan sequence(Plan first, Plan rest) {
    return node(List.of(first, rest), codes -> new Code.Sequence(codes.get(0), codes.get(1)));
  }

  /** Binds a variable to a value that is computed under a frame. */
  static Plan bind(Identifier variable, Plan value, Plan body) {
    List<Identifier> bound = List.of(variable);
    body.free.removeAll(bound);
    List<Identifier> needed = body.needed();
    return new Plan(
        union(List.of(value, body)),
        NEEDS_MACHINE,
        layout ->
            value
                .emit(layout)
                .then(
                    first ->
                        layout.bind(
                            needed,
                            bound,
                            () -> body.emit(layout),
                            (keep, code) -> new Code.Bind(first, keep, code))));
  }

  /** This plan behind a probe, which is told the shape of the environment. */
  public Plan probed(BiFunction<Layout.Shape, Code, Code> probe) {
    return new Plan(
        takeFree(),
        NEEDS_MACHINE,
        layout -> emit(layout).map(code -> probe.apply(layout.shape(), code)));
  }

  /** This plan, for a node that uses the machine whatever its parts are. */
  Plan onMachine() {
    return new Plan(takeFree(), NEEDS_MACHINE, emitter);
  }

  /** Whether it computes its value with no help from the machine. */
  boolean isDirect() {
    return height < NEEDS_MACHINE;
  }

  Trampolined<Code> emit(Layout layout) {
    return Trampolined.later(() -> emitter.apply(layout));
  }

  /** Hands over the free variables, so that a plan does not hold a set until it is emitted. */
  private FreeVariables takeFree() {
    FreeVariables taken = free;
    free = FreeVariables.NONE;
    return taken;
  }

  /** The free variables, if they are few enough to copy. */
  private @Nullable List<Identifier> needed() {
    return free.size() <= MAX_COPIED ? free.toList() : null;
  }

  private static Trampolined<List<Code>> emitAll(List<Plan> plans, Layout layout) {
    return Trampolined.each(plans.size(), i -> plans.get(i).emit(layout));
  }

  private static int tallest(List<Plan> plans) {
    int tallest = 0;
    for (Plan plan : plans) {
      tallest = Math.max(tallest, plan.height);
    }
    return tallest;
  }

  private static FreeVariables union(List<Plan> plans) {
    FreeVariables all = FreeVariables.NONE;
    for (Plan plan : plans) {
      all = all.union(plan.takeFree());
    }
    return all;
  }
}
