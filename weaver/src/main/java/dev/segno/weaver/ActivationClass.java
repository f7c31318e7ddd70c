package dev.segno.weaver;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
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
  private static final String CONSTRUCTOR = "(I)V";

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
      return fields.computeIfAbsent(
          new FieldKey(type, -1 - slot), key -> new Field(name, "saved" + fields.size(), type));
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
  final BitSet constants = new BitSet();

  private final ClassNode host;
  private final String methodName;
  private final List<Place> sites = new ArrayList<>();
  private final Map<FieldKey, Field> fields = new LinkedHashMap<>();

  ActivationClass(ClassNode host, MethodNode method, int number) {
    this.name = host.name + INFIX + number;

    this.self = new Field(name, "self", Type.getObjectType(host.name));
    this.host = host;
    this.methodName = method.name;
    this.hasSelf = (method.access & Opcodes.ACC_STATIC) == 0;
    constants.set(0, (Type.getArgumentsAndReturnSizes(method.desc) >> 2) - (hasSelf ? 0 : 1));
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof VarInsnNode store && store.getOpcode() >= Opcodes.ISTORE) {
        constants.clear(store.var);
      } else if (instruction instanceof IincInsnNode increment) {
        constants.clear(increment.var);
      }
    }
  }

  /** Registers the next site, and gives its number. */
  int addSite(int line, List<String> caught) {
    sites.add(new Place(line, caught));
    return sites.size() - 1;
  }

  /** Pushes an activation that stands at the method's start. */
  Code allocateAtStart(Code code) {
    return allocateAtStart(code, name);
  }

  static Code allocateAtStart(Code code, String name) {
    return allocate(code, name, 0);
  }

  private static Code allocate(Code code, String name, int site) {
    code.add(new TypeInsnNode(Opcodes.NEW, name)).op(Opcodes.DUP).push(site);
    return code.add(new MethodInsnNode(Opcodes.INVOKESPECIAL, name, "<init>", CONSTRUCTOR));
  }

  /** Stores a new activation for a site in its slot. */
  void allocate(Code code, Site at, Site.Slots slots) {
    allocate(code, name, at.id()).store(slots.activation());
  }

  /** The fields that could keep an object alive, but for those that {@code saved} fills. */
  List<Field> otherReferences(SavedState saved) {
    return fields.values().stream()
        .filter(field -> field.type.getSort() >= Type.ARRAY && !saved.fields().containsValue(field))
        .toList();
  }

  /** The class implements {@code DurableActivation} if it is given the methods for that. */
  ClassNode build(WovenBody body, SavedState arguments, List<MethodNode> durableMethods) {
    ClassNode node = new ClassNode();
    int access = Opcodes.ACC_FINAL | Opcodes.ACC_SUPER | Opcodes.ACC_SYNTHETIC;
    node.visit(host.version, access, name, null, Library.INVOCATION, null);
    Stream.of(hasSelf ? List.of(self) : List.<Field>of(), fields.values())
        .flatMap(group -> group.stream())
        .map(field -> new FieldNode(0, field.name, field.type.getDescriptor(), null, null))
        .forEach(node.fields::add);
    if (!durableMethods.isEmpty()) {
      node.interfaces.add(Library.DURABLE_ACTIVATION);
      node.methods.addAll(durableMethods);
    }
    node.methods.add(constructor());
    node.methods.add(run(body));
    node.methods.add(call(body, arguments));
    node.methods.add(location());
    if (sites.stream().anyMatch(each -> !each.caught.isEmpty())) {
      node.methods.add(catches());
    }
    return node;
  }

  private MethodNode constructor() {
    Code code = new Code().load(0).load(Type.INT_TYPE, 1);
    code.add(new MethodInsnNode(Opcodes.INVOKESPECIAL, Library.INVOCATION, "<init>", CONSTRUCTOR));
    return code.op(Opcodes.RETURN).asMethod(0, "<init>", CONSTRUCTOR);
  }

  private MethodNode run(WovenBody body) {
    Code code = new Code();
    if (hasSelf) {
      code.load(0).add(self.get());
    }
    body.parameters().forEach(code::pushZero);
    code.load(0)
        .load(1)
        .load(2)
        .load(3)
        .load(Type.INT_TYPE, 4)
        .add(body.newCall())
        .op(Opcodes.ARETURN);
    String descriptor = "(" + Library.RUN_PARAMETERS + ")" + Library.OBJECT_TYPE;
    return code.asMethod(Opcodes.ACC_PROTECTED, "run", descriptor);
  }

  /**
   * Passes the arguments one by one, and puts off a call with a copy. So the activation never
   * escapes, and the JIT of a caller that has just made it need not allocate it.
   */
  private MethodNode call(WovenBody body, SavedState arguments) {
    Code passed = hasSelf ? new Code().load(0).add(self.get()) : new Code();
    int slot = hasSelf ? 1 : 0;
    for (Type parameter : body.parameters()) {
      Field field = arguments.fields().get(slot);
      passed = field == null ? passed.pushZero(parameter) : passed.load(0).add(field.get());
      slot += parameter.getSize();
    }
    Code copy = allocateAtStart(new Code());
    for (Field field : arguments.fields().values()) {
      copy.op(Opcodes.DUP).load(0).add(field.get(), field.put());
    }
    return body.caller(List.of(name), 2, passed, copy.add(Library.start()));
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
