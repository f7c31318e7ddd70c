package dev.segno.weaver;

import dev.segno.weaver.Handlers.Handler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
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
 * Object m$woven(args, M resumed, machine, levels, value, tries) {
 *   levels -= the size of this method's JVM frame;
 *   if (resumed != null) switch (resumed.site) { case 1: restore; goto resume1; ... }
 *   else if (!mayCall(machine, levels)) return new M(site 0, args).putOff();
 *   ...
 *   value = calleeOf(expr).call(machine, levels);            // was expr.await()
 *   if (isPending(value)) {
 *     M frame = M.at(resumed, needsNew, site 1, value, constants);
 *     save the other live locals in frame;
 *     return frame.suspend(value);
 *   }
 *   resume1: ...
 *   return returning(expr, machine);                         // was return expr
 * }
 * </pre>
 *
 * <p>Each await has a call of its own, where the JIT sees one class and can inline the callee. It
 * inlines no method of more than 325 bytes, so whatever can stand outside the body does.
 */
final class MethodWeaver {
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

  private final DirectCalls directCalls;

  private boolean takesTries;

  private MethodWeaver(Preparation.Prepared prepared, int number, DirectCalls directCalls) {
    this.directCalls = directCalls;
    this.prepared = prepared;
    analysis = prepared.code();
    host = analysis.host;
    method = analysis.method;
    flow = analysis.flow;
    handlers = analysis.handlers;
    finallyCopies = new FinallyCopies(analysis);
    activation = new ActivationClass(host, method, analysis.states.initial, number);
    seesExits = flow.awaits().stream().anyMatch(await -> !handlers.scopes(await).isEmpty());
    int first = Math.max(method.maxLocals, analysis.states.initial.locals().size());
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
    cases.add(start);
    takesTries = seesExits || sites.stream().anyMatch(Site::mayBeGuarded);
    for (AbstractInsnNode instruction : method.instructions.toArray()) {
      if (instruction.getOpcode() == Opcodes.ARETURN) {
        weaveReturn(instruction);
      }
    }
    sites.forEach(this::weaveAwait);
    addOwnLocalsToFrames();
    method.instructions.insert(prologue(arguments, start));
    WovenBody body = WovenBody.moveOut(host, method, activation, takesTries);
    directCalls.register(method, body);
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

  /** A body gives a plain value as it is, so it need not build the {@code Expr} for one. */
  private void weaveReturn(AbstractInsnNode exit) {
    AbstractInsnNode last = Edge.onlyPredecessor(exit);
    if (!Library.buildsPlainValue(last)) {
      Code code = new Code().load(slots.machine()).add(Library.returning());
      method.instructions.insertBefore(exit, code.list);
    } else if (Library.calls(last, "unit")) {
      method.instructions.set(last, new InsnNode(Opcodes.ACONST_NULL));
    } else {
      method.instructions.set(last, Library.returningValue());
    }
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
        callOnStack(code, Library.advance());
        goOnUnlessPending(code, resume);
      }
    } else if (!site.inFinally()) {
      // In a cleanup, no step may be taken before the shield against cancellation is up.
      Optional<MethodInsnNode> direct = directCalls.takeCallBefore(site.await(), method);
      if (direct.isEmpty()) {
        code.add(Library.calleeOf());
      }
      callOnStack(code, direct.orElseGet(Library::call));
      if (!site.mayBeGuarded()) {
        LabelNode stays = new LabelNode();
        code.op(Opcodes.DUP).add(Library.isLeaving()).jump(Opcodes.IFEQ, stays).op(Opcodes.ARETURN);
        code.add(stays, analysis.before(site.number()).popped().pushed(Library.OBJECT).toFrame());
      }
      goOnUnlessPending(code, resume);
    }
    site.holdGenerators(code).store(slots.value());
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

  private void callOnStack(Code code, MethodInsnNode call) {
    code.load(slots.machine()).load(Type.INT_TYPE, slots.levels()).add(call);
  }

  private static void goOnUnlessPending(Code code, LabelNode resume) {
    code.op(Opcodes.DUP).add(Library.isPending()).jump(Opcodes.IFEQ, resume);
  }

  /** Stores the activation that the site is to be saved in. */
  private void findFrame(Code code, Site site) {
    List<ActivationClass.Field> stale = activation.otherReferences(site.saved());
    boolean mayReuse = !site.inTry() && stale.size() <= MOST_CLEARED;
    activation.find(code, site, slots, mayReuse);
    if (mayReuse) {
      stale.forEach(field -> code.op(Opcodes.DUP, Opcodes.ACONST_NULL).add(field.put()));
    }
    code.store(slots.activation());
  }

  private Code addCase(SavedState saved) {
    LabelNode label = new LabelNode();
    cases.add(label);
    saved.restore(restores.add(label, frameOfPrologue()), slots.resumed(), slots.activation());
    return restores;
  }

  private FrameNode frameOfPrologue() {
    return withOwnLocals(analysis.states.initial, Library.OBJECT);
  }

  private FrameNode withOwnLocals(TypeState state, Object valueType) {
    List<Object> all = new ArrayList<>(state.locals());
    all.addAll(Collections.nCopies(slots.resumed() - all.size(), Opcodes.TOP));
    Collections.addAll(all, activation.name, Library.OBJECT, Opcodes.INTEGER, valueType);
    if (takesTries) {
      all.add(Library.OBJECT);
    }
    return new TypeState(all, state.stack()).toFrame();
  }

  private void addOwnLocalsToFrames() {
    for (AbstractInsnNode node : method.instructions) {
      if (node instanceof FrameNode frame) {
        frame.local = withOwnLocals(TypeState.of(frame), Opcodes.TOP).local;
      }
    }
  }

  private InsnList prologue(SavedState arguments, LabelNode start) {
    Code code = new Code();
    moveAddedParameters(code, slots.resumed() - arguments.slots);
    LabelNode resumes = new LabelNode();
    code.add(new IincInsnNode(slots.levels(), -WovenBody.levelsOf(host, method)));
    code.load(slots.resumed()).jump(Opcodes.IFNONNULL, resumes);
    code.load(slots.machine()).load(Type.INT_TYPE, slots.levels()).add(Library.mayCall());
    allocateAtStart(code.jump(Opcodes.IFNE, start), arguments);
    code.add(Library.putOff()).op(Opcodes.ARETURN);
    LabelNode[] labels = cases.toArray(LabelNode[]::new);
    code.add(resumes, frameOfPrologue()).load(slots.resumed()).add(Library.site());
    code.add(new TableSwitchInsnNode(0, labels.length - 1, start, labels));
    code.list.add(restores.list);
    return code.list;
  }

  /** They arrive in the slots that the original code uses for its first locals. */
  private void moveAddedParameters(Code code, int distance) {
    int last = takesTries ? slots.tries() : slots.value();
    for (int slot = last; distance > 0 && slot >= slots.resumed(); slot--) {
      Type type = slot == slots.levels() ? Type.INT_TYPE : Type.getObjectType(Library.OBJECT);
      code.load(type, slot - distance).store(type, slot);
    }
  }

  private Code allocateAtStart(Code code, SavedState arguments) {
    activation.allocateAtStart(code, arguments).store(slots.activation());
    arguments.saveChanging(code, slots.activation());
    return code.load(slots.activation());
  }

  private void writeStub(SavedState arguments, int parameterSlots) {
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    Code code = allocateAtStart(new Code().add(start), arguments);
    code.add(Library.start()).op(Opcodes.ARETURN).add(end);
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
