package dev.segno.weaver;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * The class whose instances hold one woven method's locals while it waits. Its fields have the
 * locals' own types, so nothing is boxed or cast; a cast would fail on a type that the method may
 * handle but not name. Site 0 is the method's start, and the others are its awaits.
 */
final class ActivationClass {
  /** Stands between the name of the woven class and a number. */
  static final String INFIX = "$$Segno$";

  private static final String ELEMENT = "java/lang/StackTraceElement";
  private static final String FRAME_AT = "at";

  private record Place(int line, List<String> caught) {}

  private record FieldKey(Type type, int ordinal) {}

  /** A field of this class. */
  record Field(String owner, String name, Type type) {
    FieldInsnNode get() {
      return new FieldInsnNode(Opcodes.GETFIELD, owner, name, type.getDescriptor());
    }

    FieldInsnNode put() {
      return new FieldInsnNode(Opcodes.PUTFIELD, owner, name, type.getDescriptor());
    }
  }

  /** Hands out the fields of one site. Sites share fields where their types agree. */
  final class Layout {
    /** The field of a parameter that is never assigned, which is the same at every site. */
    Field ofConstant(int slot, Type type) {
      return constants.computeIfAbsent(slot, key -> new Field(name, "parameter" + slot, type));
    }

    private final Map<Type, Integer> taken = new HashMap<>();

    Field next(Type type) {
      return fields.computeIfAbsent(
          new FieldKey(type, taken.merge(type, 1, Integer::sum)),
          key -> new Field(name, "saved" + fields.size(), type));
    }
  }

  final String name;

  final Field self;
  final boolean hasSelf;

  /** The slots of the parameters that the method never assigns, and of its receiver. */
  private final BitSet unassigned = new BitSet();

  /** The fields of those that the method reads, by slot. The constructor fills them. */
  private final SortedMap<Integer, Field> constants = new TreeMap<>();

  private final TypeState initial;
  private final ClassNode host;
  private final String methodName;
  private final List<Place> sites = new ArrayList<>();
  private final Map<FieldKey, Field> fields = new LinkedHashMap<>();

  ActivationClass(ClassNode host, MethodNode method, TypeState initial, int number) {
    this.name = host.name + INFIX + number;
    this.initial = initial;
    this.self = new Field(name, "self", Type.getObjectType(host.name));
    this.host = host;
    this.methodName = method.name;
    this.hasSelf = (method.access & Opcodes.ACC_STATIC) == 0;
    unassigned.set(0, initial.locals().size());
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof VarInsnNode store && store.getOpcode() >= Opcodes.ISTORE) {
        unassigned.clear(store.var);
      } else if (instruction instanceof IincInsnNode increment) {
        unassigned.clear(increment.var);
      }
    }
    if (hasSelf && unassigned.get(0)) {
      constants.put(0, self);
    }
  }

  /** Whether a slot that has this verifier's type holds what it held at the method's start. */
  boolean isConstant(int slot, Object type) {
    return unassigned.get(slot) && type.equals(initial.local(slot));
  }

  SortedMap<Integer, Field> constants() {
    return Collections.unmodifiableSortedMap(constants);
  }

  /** Registers the next site, and gives its number. */
  int addSite(int line, List<String> caught) {
    sites.add(new Place(line, caught));
    return sites.size() - 1;
  }

  /** Pushes an activation that stands at the start, with the constants of the running method. */
  Code allocateAtStart(Code code, SavedState arguments) {
    code.add(new TypeInsnNode(Opcodes.NEW, name)).op(Opcodes.DUP).push(0).op(Opcodes.ACONST_NULL);
    return arguments.pushConstants(code).add(construct());
  }

  /** Pushes an activation of the {@code built} class with every field empty. */
  static Code allocateBlank(Code code, ClassNode built) {
    MethodNode constructor =
        built.methods.stream().filter(it -> it.name.equals("<init>")).findFirst().orElseThrow();
    code.add(new TypeInsnNode(Opcodes.NEW, built.name)).op(Opcodes.DUP);
    Stream.of(Type.getArgumentTypes(constructor.desc)).forEach(code::pushZero);
    return code.add(
        new MethodInsnNode(Opcodes.INVOKESPECIAL, built.name, "<init>", constructor.desc));
  }

  /** Pushes a new activation that is to wait at a site, with every local empty. */
  Code allocateBlank(Code code, Site site, Site.Slots slots) {
    code.op(Opcodes.ACONST_NULL).push(0).push(site.id()).load(slots.value());
    constants.values().forEach(field -> code.pushZero(field.type));
    return code.add(callFrameAt());
  }

  /**
   * Pushes the activation that is to wait at a site, with its constants. If the body {@code
   * mayReuse} the one that it was resumed from, and that is free, no new one is made.
   */
  Code find(Code code, Site site, Site.Slots slots, boolean mayReuse) {
    if (mayReuse) {
      // With a cleanup pending, the site waits as in a try statement, which needs a new activation.
      site.pushHasCleanups(code.load(slots.resumed()));
    } else {
      code.op(Opcodes.ACONST_NULL).push(0);
    }
    return site.saved().pushConstants(code.push(site.id()).load(slots.value())).add(callFrameAt());
  }

  /** The fields that could keep an object alive, but for those that {@code saved} fills. */
  List<Field> otherReferences(SavedState saved) {
    return allFields()
        .filter(field -> field.type.getSort() >= Type.ARRAY && !saved.fields().containsValue(field))
        .toList();
  }

  private Stream<Field> allFields() {
    return Stream.of(
            hasSelf ? List.of(self) : List.<Field>of(), constants.values(), fields.values())
        .flatMap(group -> group.stream())
        .distinct();
  }

  /** The class implements {@code DurableActivation} if it is given the methods for that. */
  ClassNode build(WovenBody body, SavedState arguments, List<MethodNode> durableMethods) {
    ClassNode node = new ClassNode();
    int access = Opcodes.ACC_FINAL | Opcodes.ACC_SUPER | Opcodes.ACC_SYNTHETIC;
    node.visit(host.version, access, name, null, Library.INVOCATION, null);
    allFields()
        .map(field -> new FieldNode(0, field.name, field.type.getDescriptor(), null, null))
        .forEach(node.fields::add);
    if (!durableMethods.isEmpty()) {
      node.interfaces.add(Library.DURABLE_ACTIVATION);
      node.methods.addAll(durableMethods);
    }
    node.methods.add(constructor());
    node.methods.add(frameAt());
    node.methods.add(body.runner(pushArguments(body, arguments)));
    node.methods.add(body.caller(1, pushArguments(body, arguments)));
    node.methods.add(location());
    if (sites.stream().anyMatch(each -> !each.caught.isEmpty())) {
      node.methods.add(catches());
    }
    return node;
  }

  private String constructorParameters() {
    return constants.values().stream()
        .map(field -> field.type.getDescriptor())
        .collect(Collectors.joining("", "I" + Library.OBJECT_TYPE, ""));
  }

  private MethodInsnNode construct() {
    String descriptor = "(" + constructorParameters() + ")V";
    return new MethodInsnNode(Opcodes.INVOKESPECIAL, name, "<init>", descriptor);
  }

  private MethodNode constructor() {
    Code code = new Code().load(0).load(Type.INT_TYPE, 1).load(2);
    String descriptor = "(I" + Library.OBJECT_TYPE + ")V";
    code.add(new MethodInsnNode(Opcodes.INVOKESPECIAL, Library.INVOCATION, "<init>", descriptor));
    int slot = 3;
    for (Field field : constants.values()) {
      code.load(0).load(field.type, slot).add(field.put());
      slot += field.type.getSize();
    }
    return code.op(Opcodes.RETURN).asMethod(0, "<init>", construct().desc);
  }

  private MethodInsnNode callFrameAt() {
    String descriptor = "(L%s;Z%s)L%1$s;".formatted(name, constructorParameters());
    return new MethodInsnNode(Opcodes.INVOKESTATIC, name, FRAME_AT, descriptor);
  }

  /**
   * What all the sites have in common. The constructor is given all that it can be, since its
   * stores need no barrier of the collector.
   *
   * <pre>
   * static M at(M resumed, boolean needsNew, int site, Object pending, constants) {
   *   return reuses(resumed, needsNew, site) ? resumed : new M(site, inside(pending), constants);
   * }
   * </pre>
   */
  private MethodNode frameAt() {
    LabelNode fresh = new LabelNode();
    Code code = new Code().load(0).load(Type.INT_TYPE, 1).load(Type.INT_TYPE, 2);
    code.add(Library.reuses()).jump(Opcodes.IFEQ, fresh).load(0).op(Opcodes.ARETURN);
    List<Object> locals =
        new ArrayList<>(List.of(name, Opcodes.INTEGER, Opcodes.INTEGER, Library.OBJECT));
    constants.keySet().forEach(slot -> locals.add(initial.local(slot)));
    code.add(fresh, new FrameNode(Opcodes.F_NEW, locals.size(), locals.toArray(), 0, null));
    code.load(3).add(Library.inside()).store(3);
    code.add(new TypeInsnNode(Opcodes.NEW, name)).op(Opcodes.DUP);
    code.loadParameters(2, construct().desc).add(construct()).op(Opcodes.ARETURN);
    return code.asMethod(Opcodes.ACC_STATIC, FRAME_AT, callFrameAt().desc);
  }

  /**
   * Passes the arguments one by one. So an activation that is only called never escapes, and the
   * JIT of a caller that has just made it need not allocate it.
   */
  private Code pushArguments(WovenBody body, SavedState arguments) {
    Code code = hasSelf ? new Code().load(0).add(self.get()) : new Code();
    int slot = hasSelf ? 1 : 0;
    for (Type parameter : body.parameters()) {
      Field field = arguments.fields().get(slot);
      code = field == null ? code.pushZero(parameter) : code.load(0).add(field.get());
      slot += parameter.getSize();
    }
    return code;
  }

  private MethodNode location() {
    Code code = bySite(List.of(name), (at, to) -> to.push(at.line).store(Type.INT_TYPE, 1));
    code.add(new TypeState(List.of(name, Opcodes.INTEGER), List.of()).toFrame());
    code.add(new TypeInsnNode(Opcodes.NEW, ELEMENT)).op(Opcodes.DUP);
    code.add(new LdcInsnNode(host.name.replace('/', '.')), new LdcInsnNode(methodName));
    if (host.sourceFile == null) {
      code.op(Opcodes.ACONST_NULL);
    } else {
      code.add(new LdcInsnNode(host.sourceFile));
    }
    String descriptor = "(" + "Ljava/lang/String;".repeat(3) + "I)V";
    code.load(Type.INT_TYPE, 1);
    code.add(new MethodInsnNode(Opcodes.INVOKESPECIAL, ELEMENT, "<init>", descriptor));
    return code.op(Opcodes.ARETURN)
        .asMethod(Opcodes.ACC_PROTECTED, "location", "()L" + ELEMENT + ";");
  }

  private MethodNode catches() {
    List<Object> locals = List.of(name, Library.THROWABLE);
    Code code =
        bySite(
            locals,
            (at, to) -> {
              to.push(0);
              for (String type : at.caught) {
                to.load(1).add(new TypeInsnNode(Opcodes.INSTANCEOF, type)).op(Opcodes.IOR);
              }
            });
    code.add(new TypeState(locals, List.of(Opcodes.INTEGER)).toFrame()).op(Opcodes.IRETURN);
    return code.asMethod(Opcodes.ACC_PROTECTED, "catches", "(L" + Library.THROWABLE + ";)Z");
  }

  /** A switch on the site, which ends at the label where its cases meet. */
  private Code bySite(List<Object> locals, BiConsumer<Place, Code> cases) {
    LabelNode[] labels = sites.stream().map(each -> new LabelNode()).toArray(LabelNode[]::new);
    LabelNode end = new LabelNode();
    Code code = new Code().load(0).add(Library.site());
    code.add(new TableSwitchInsnNode(0, labels.length - 1, labels[0], labels));
    for (int i = 0; i < labels.length; i++) {
      FrameNode frame = new TypeState(locals, List.of()).toFrame();
      cases.accept(sites.get(i), code.add(labels[i], frame));
      code.jump(Opcodes.GOTO, end);
    }
    return code.add(end);
  }
}
