package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;

/**
 * Splits a method, after its {@link Preparation}, into a stub, a body that can be entered at each
 * await, and the class of its activations. The body is the original code, with its own slots, lines
 * and frames.
 *
 * <pre>
 * Expr m(args) { return new M(site 0, args).start(); }
 *
 * Object m$woven(args, M resumed, machine, value, tries, levels) {
 *   if (resumed != null) switch (resumed.site) { case 1: restore; goto resume1; ... }
 *   ...
 *   value = calleeOf(expr).call(expr, machine, levels);      // was expr.await()
 *   if (isPending(value)) {
 *     M frame = reuses(resumed, site 1) ? resumed : new M(site 1);
 *     save the live locals in frame;
 *     return frame.suspend(value);
 *   }
 *   resume1: ...
 *   return returning(expr, machine);                         // was return expr
 * }
 * </pre>
 *
 * <p>Each await has a call of its own, where the JIT sees one class and can inline the callee.
 */
final class MethodWeaver {
  /** The activation and the parameters of Invocation.run, which follow the method's own. */
  private static final int ADDED_PARAMETERS = 5;

  /** A frame is used again only where few of its other fields have to be cleared for that. */
  private static final int MOST_CLEARED = 4;

  private final ClassNode host;
  private final MethodNode method;
  private final Preparation.Prepared prepared;
  private final Analysis analysis;
  private final Flow flow;
  private final Handlers handlers;
  private final FinallyCopies finallyCopies;
  private final ActivationClass activation;
  private final boolean seesExits;

  /** These lie above the method's own. */
  private final Site.Slots slots;

  private final List<LabelNode> cases = new ArrayList<>();
  private final Code restores = new Code();

  /** The frames inside a suspension, with the short-lived locals that are set there. */
  private final IdentityHashMap<FrameNode, List<Object>> addedLocals = new IdentityHashMap<>();

  private final DirectCalls directCalls;

  private MethodWeaver(Preparation.Prepared prepared, int number, DirectCalls directCalls) {
    this.directCalls = directCalls;
    this.prepared = prepared;
    analysis = prepared.code();
    host = analysis.host;
    method = analysis.method;
    flow = analysis.flow;
    handlers = analysis.handlers;
    finallyCopies = new FinallyCopies(analysis);
    activation = new ActivationClass(host, method, number);
    seesExits = flow.awaits().stream().anyMatch(await -> !handlers.scopes(await).isEmpty());
    int first =
        Math.max(method.maxLocals, analysis.states.initial.locals().size() + ADDED_PARAMETERS);
    slots = new Site.Slots(first, first + 1, first + 2, first + 3, first + 4, first + 5);
  }

  /** Changes {@code method} and {@code host}, and gives the class of the method's activations. */
  static ClassNode weave(
      ClassNode host,
      MethodNode method,
      int number,
      DirectCalls directCalls,
      List<Problem> problems)
      throws AnalyzerException {
    return new MethodWeaver(Preparation.of(host, method, problems), number, directCalls)
        .weave(problems);
  }

  private ClassNode weave(List<Problem> problems) throws AnalyzerException {
    TypeState initial = analysis.states.initial;
    SavedState arguments =
        new SavedState(
            activation, initial, slot -> flow.isLive(0, slot), HiddenObjects.Positions.NONE);
    activation.addSite(flow.line(0), List.of());
    List<Site> sites = flow.awaits().stream().map(this::siteAt).toList();
    List<MethodNode> durableMethods = List.of();
    if (Annotations.durableName(method).isPresent()) {
      String table = DurableTable.of(prepared, finallyCopies, sites, problems);
      durableMethods = DurableMethods.of(activation, table, sites);
    }

    if (seesExits) {
      new TryTracking(analysis, slots.tries()).insert();
    }
    new CleanupCalls(analysis, slots.machine()).mark(finallyCopies);
    LabelNode start = new LabelNode();
    if (!Edge.hasFrame(method.instructions.getFirst())) {
      method.instructions.insert(initial.toFrame());
    }
    method.instructions.insert(start);
    addCase(arguments).jump(Opcodes.GOTO, start);
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      if (instruction.getOpcode() == Opcodes.ARETURN) {
        method.instructions.insertBefore(
            instruction, new Code().load(slots.machine()).add(Library.returning()).list);
      }
    }
    sites.forEach(this::weaveAwait);
    addOwnLocalsToFrames();
    method.instructions.insert(dispatch(initial.locals().size(), start));
    WovenBody body = WovenBody.moveOut(host, method, activation);
    directCalls.register(method, body, initial.locals());
    writeStub(arguments, initial.locals().size());
    return activation.build(body, arguments, durableMethods);
  }

  private Site siteAt(int number) {
    SavedState saved =
        new SavedState(
            activation,
            analysis.before(number).popped(),
            slot -> flow.isLive(number, slot),
            prepared.hidden().at(number));
    List<String> caught = handlers.caughtAt(number);
    List<Handler> scopes = handlers.scopes(number);
    List<Integer> loops = new ArrayList<>();
    for (Handler scope : scopes) {
      if (scope.kind() == Handlers.Kind.LOOP) {
        loops.add(0, handlers.iteratorOf(scope));
      }
    }
    boolean inFinally = finallyCopies.contains(number);
    boolean inTry =
        !caught.isEmpty()
            || inFinally
            || scopes.size() > loops.size()
            || (seesExits && handlers.depth(number) > 0);
    return new Site(
        activation.addSite(flow.line(number), caught),
        number,
        (Await) flow.at(number),
        saved,
        scopes.size(),
        !caught.isEmpty(),
        inFinally,
        inTry,
        loops);
  }

  private void weaveAwait(Site site) {
    LabelNode resume = new LabelNode();
    Code code = new Code();
    if (site.await().kind == Await.Kind.TURN) {
      code.op(Opcodes.POP).load(slots.machine()).add(Library.nextTurn()).op(Opcodes.DUP);
      code.jump(Opcodes.IFNULL, resume);
    } else if (site.await().kind == Await.Kind.CLOSE) {
      code.op(Opcodes.DUP)
          .add(Library.hasCleanups())
          .jump(Opcodes.IFEQ, resume)
          .add(Library.close());
    } else if (site.await().kind == Await.Kind.ADVANCE) {
      code.op(Opcodes.DUP).add(Library.isGenerator()).jump(Opcodes.IFEQ, resume);
      if (site.inFinally()) {
        code.load(slots.machine()).push(0).add(Library.advance());
      } else {
        callOnStack(code, Library.advance(), resume);
      }
    } else if (!site.inFinally()) {
      // In a cleanup, no step may be taken before the shield against cancellation is up.
      Optional<MethodInsnNode> direct = directCalls.takeCallBefore(site.await(), method);
      if (direct.isEmpty()) {
        code.op(Opcodes.DUP).add(Library.calleeOf()).op(Opcodes.SWAP);
      }
      callOnStack(code, direct.orElseGet(Library::call), resume);
      if (!site.mayBeGuarded()) {
        LabelNode waits = new LabelNode();
        code.op(Opcodes.DUP).add(Library.isLeaving()).jump(Opcodes.IFEQ, waits).op(Opcodes.ARETURN);
        code.add(waits, analysis.before(site.number()).popped().pushed(Library.OBJECT).toFrame());
      }
    }
    code.store(slots.value());
    findFrame(code, site);
    site.saved().saveChanging(code, slots.activation());
    site.suspend(code, slots).op(Opcodes.ARETURN);
    code.add(resume, analysis.before(site.number()).popped().pushed(Library.OBJECT).toFrame());
    // The NOP keeps this frame apart from one that the next instruction may have.
    if (site.mayBeGuarded()) {
      code.add(Library.receive());
    } else {
      code.op(Opcodes.NOP);
    }
    method.instructions.insertBefore(site.await(), code.list);
    method.instructions.remove(site.await());
    flow.probes.fetchArray(addCase(site.saved()));
    restores.load(slots.value()).jump(Opcodes.GOTO, resume);
  }

  private void callOnStack(Code code, MethodInsnNode call, LabelNode resume) {
    code.load(slots.machine()).load(Type.INT_TYPE, slots.levels()).add(call);
    code.op(Opcodes.DUP).add(Library.isPending()).jump(Opcodes.IFEQ, resume);
  }

  /** Stores the activation that the site is to be saved in. */
  private void findFrame(Code code, Site site) {
    List<ActivationClass.Field> stale = activation.otherReferences(site.saved());
    if (site.inTry() || stale.size() > MOST_CLEARED) {
      activation.allocate(code, site, slots);
      site.saved().saveConstants(code, slots.activation());
      return;
    }
    LabelNode fresh = new LabelNode();
    LabelNode found = new LabelNode();
    // With a cleanup pending, the site waits as in a try statement.
    for (int iterator : site.loops()) {
      code.load(iterator).add(Library.hasCleanups()).jump(Opcodes.IFNE, fresh);
    }
    code.load(slots.resumed()).push(site.id()).add(Library.reuses()).jump(Opcodes.IFEQ, fresh);
    stale.forEach(field -> code.load(slots.resumed()).op(Opcodes.ACONST_NULL).add(field.put()));
    code.load(slots.resumed()).store(slots.activation()).jump(Opcodes.GOTO, found);
    TypeState state = analysis.before(site.number()).popped();
    FrameNode beforeAllocation = state.toFrame();
    FrameNode beforeSaving = state.toFrame();
    addedLocals.put(beforeAllocation, List.of(Library.OBJECT));
    addedLocals.put(beforeSaving, List.of(Library.OBJECT, activation.name));
    activation.allocate(code.add(fresh, beforeAllocation), site, slots);
    site.saved().saveConstants(code, slots.activation());
    code.add(found, beforeSaving);
  }

  private Code addCase(SavedState saved) {
    LabelNode label = new LabelNode();
    cases.add(label);
    List<Object> locals = withOwnLocals(activation.hasSelf ? List.of(host.name) : List.of());
    locals.add(Library.OBJECT);
    restores.add(label, new TypeState(locals, List.of()).toFrame());
    saved.restore(restores, slots.resumed(), slots.activation());
    return restores;
  }

  private List<Object> withOwnLocals(List<Object> locals) {
    List<Object> all = new ArrayList<>(locals);
    all.addAll(Collections.nCopies(slots.machine() - locals.size(), Opcodes.TOP));
    Collections.addAll(all, Library.OBJECT, Library.OBJECT, Opcodes.INTEGER, activation.name);
    return all;
  }

  private void addOwnLocalsToFrames() {
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode frame) {
        List<Object> locals = withOwnLocals(TypeState.of(frame).locals());
        locals.addAll(addedLocals.getOrDefault(frame, List.of()));
        frame.local = new TypeState(locals, frame.stack).toFrame().local;
      }
    }
  }

  private InsnList dispatch(int firstAdded, LabelNode start) {
    Code code = new Code();
    int parameter = firstAdded;
    for (int slot : List.of(slots.resumed(), slots.machine(), slots.value(), slots.tries())) {
      code.load(parameter++).store(slot);
    }
    code.load(Type.INT_TYPE, parameter).store(Type.INT_TYPE, slots.levels());
    LabelNode[] labels = cases.toArray(LabelNode[]::new);
    code.load(slots.resumed())
        .jump(Opcodes.IFNULL, start)
        .load(slots.resumed())
        .add(Library.site());
    code.add(new TableSwitchInsnNode(0, labels.length - 1, labels[0], labels));
    code.list.add(restores.list);
    return code.list;
  }

  private void writeStub(SavedState arguments, int parameterSlots) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    Code code = activation.allocateAtStart(new Code().add(start)).store(slots.activation());
    arguments.saveConstants(code, slots.activation());
    arguments.saveChanging(code, slots.activation());
    code.load(slots.activation()).add(Library.start()).op(Opcodes.ARETURN).add(end);
    method.instructions = code.list;
    method.tryCatchBlocks = List.of();
    method.visibleLocalVariableAnnotations = null;
    method.invisibleLocalVariableAnnotations = null;
    // Some frameworks read the names of parameters from this table.
    method.localVariables =
        method.localVariables.stream()
            .filter(each -> each.index < parameterSlots && flow.numberOf(each.start) == 0)
            .map(it -> new LocalVariableNode(it.name, it.desc, it.signature, start, end, it.index))
            .toList();
  }
}
