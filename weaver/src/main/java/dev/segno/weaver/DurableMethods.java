package dev.segno.weaver;

import dev.segno.weaver.ActivationClass.Field;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Writes the methods of {@code dev.segno.direct.DurableActivation} for one activation class. */
final class DurableMethods {
  private static final String OBJECTS = "[" + Library.OBJECT_TYPE;

  /** A constant holds 65,535 bytes, and a character takes at most three. */
  private static final int CONSTANT_LENGTH = 20_000;

  private static final Map<Type, String> BOXES =
      Map.of(
          Type.INT_TYPE, "java/lang/Integer",
          Type.LONG_TYPE, "java/lang/Long",
          Type.FLOAT_TYPE, "java/lang/Float",
          Type.DOUBLE_TYPE, "java/lang/Double");

  private final ActivationClass activation;
  private final List<Site> sites;

  private DurableMethods(ActivationClass activation, List<Site> sites) {
    this.activation = activation;
    this.sites = sites.stream().filter(site -> site.await().takesExpr()).toList();
  }

  static List<MethodNode> of(ActivationClass activation, String table, List<Site> sites) {
    DurableMethods methods = new DurableMethods(activation, sites);
    return List.of(table(table), methods.locals(), methods.suspendAt());
  }

  /** The method of a host that gives a blank activation for each of its durable methods. */
  static MethodNode index(List<ClassNode> activations) {
    Code code = new Code().push(activations.size());
    code.add(new TypeInsnNode(Opcodes.ANEWARRAY, Library.DURABLE_ACTIVATION));
    for (int i = 0; i < activations.size(); i++) {
      code.op(Opcodes.DUP).push(i);
      ActivationClass.allocateBlank(code, activations.get(i)).op(Opcodes.AASTORE);
    }
    int access = Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_SYNTHETIC;
    return code.op(Opcodes.ARETURN)
        .asMethod(access, "segno$durable", "()[L" + Library.DURABLE_ACTIVATION + ";");
  }

  private static MethodNode table(String table) {
    String string = "Ljava/lang/String;";
    Code code = new Code();
    for (int from = 0; from < table.length(); from += CONSTANT_LENGTH) {
      int to = Math.min(table.length(), from + CONSTANT_LENGTH);
      code.add(new LdcInsnNode(table.substring(from, to)));
      if (from > 0) {
        String descriptor = "(" + string + ")" + string;
        code.add(
            new MethodInsnNode(Opcodes.INVOKEVIRTUAL, "java/lang/String", "concat", descriptor));
      }
    }
    return code.op(Opcodes.ARETURN).asMethod(Opcodes.ACC_PUBLIC, "table", "()" + string);
  }

  private MethodNode locals() {
    Code code = new Code().load(0).add(Library.site());
    bySite(
        code,
        List.of(activation.name),
        (site, to) -> {
          List<Field> fields = List.copyOf(site.saved().fields().values());
          to.push(fields.size()).add(new TypeInsnNode(Opcodes.ANEWARRAY, Library.OBJECT));
          for (int i = 0; i < fields.size(); i++) {
            to.op(Opcodes.DUP).push(i).load(0).add(fields.get(i).get());
            box(to, fields.get(i).type()).op(Opcodes.AASTORE);
          }
          to.op(Opcodes.ARETURN);
        });
    code.push(0).add(new TypeInsnNode(Opcodes.ANEWARRAY, Library.OBJECT)).op(Opcodes.ARETURN);
    return code.asMethod(Opcodes.ACC_PUBLIC, "locals", "()" + OBJECTS);
  }

  /** Its parameters are the site, the values, the pending result and the machine. */
  private MethodNode suspendAt() {
    Site.Slots slots = new Site.Slots(-1, 4, -1, 3, 5, 6);
    Code code = new Code().load(Type.INT_TYPE, 1);
    bySite(
        code,
        List.of(activation.name, Opcodes.INTEGER, OBJECTS, Library.OBJECT, Library.OBJECT),
        (site, to) -> {
          activation.allocateBlank(to, site, slots).store(slots.activation());
          int index = 0;
          for (Field field : site.saved().fields().values()) {
            to.load(slots.activation()).load(2).push(index++).op(Opcodes.AALOAD);
            unbox(to, field.type()).add(field.put());
          }
          to.op(Opcodes.ACONST_NULL);
          if (site.scopes() > 0) {
            to.push(0).add(Library.enterScopes());
          }
          // A loop over a generator is never stored, so no loop here has cleanups.
          site.withoutLoops()
              .suspend(to.store(slots.tries()), slots)
              .load(slots.machine())
              .add(Library.finish())
              .op(Opcodes.ARETURN);
        });
    String failure = "java/lang/IllegalArgumentException";
    code.add(new TypeInsnNode(Opcodes.NEW, failure)).op(Opcodes.DUP);
    code.add(new LdcInsnNode("This site is not in the table of its durable method."));
    code.add(new MethodInsnNode(Opcodes.INVOKESPECIAL, failure, "<init>", "(Ljava/lang/String;)V"));
    code.op(Opcodes.ATHROW);
    String descriptor = "(I%s%s%2$s)%2$s".formatted(OBJECTS, Library.OBJECT_TYPE);
    return code.asMethod(Opcodes.ACC_PUBLIC, "suspendAt", descriptor);
  }

  /** A switch on the site that is on the stack. Each case must return; the default follows. */
  private void bySite(Code code, List<Object> locals, BiConsumer<Site, Code> cases) {
    LabelNode[] labels = sites.stream().map(each -> new LabelNode()).toArray(LabelNode[]::new);
    LabelNode other = new LabelNode();
    code.add(new LookupSwitchInsnNode(other, sites.stream().mapToInt(Site::id).toArray(), labels));
    TypeState state = new TypeState(locals, List.of());
    for (int i = 0; i < labels.length; i++) {
      cases.accept(sites.get(i), code.add(labels[i], state.toFrame()));
    }
    code.add(other, state.toFrame());
  }

  private static Code box(Code code, Type type) {
    String box = BOXES.get(type);
    if (box == null) {
      return code;
    }
    String descriptor = "(%s)L%s;".formatted(type.getDescriptor(), box);
    return code.add(new MethodInsnNode(Opcodes.INVOKESTATIC, box, "valueOf", descriptor));
  }

  private static Code unbox(Code code, Type type) {
    String box = BOXES.get(type);
    if (box == null) {
      return code.add(new TypeInsnNode(Opcodes.CHECKCAST, type.getInternalName()));
    }
    String name = type.getClassName() + "Value";
    return code.add(
        new TypeInsnNode(Opcodes.CHECKCAST, box),
        new MethodInsnNode(Opcodes.INVOKEVIRTUAL, box, name, "()" + type.getDescriptor()));
  }
}
