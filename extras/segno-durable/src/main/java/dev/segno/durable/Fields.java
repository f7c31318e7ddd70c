package dev.segno.durable;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The fields of a registered record, class or exception, which are stored by name. */
final class Fields {
  private final Class<?> type;
  private final String name;
  private final List<Field> fields;
  private final Migration migration;
  final Map<String, DeclaredType> types = new LinkedHashMap<>();

  private Fields(Class<?> type, String name, List<Field> fields, Migration migration) {
    this.type = type;
    this.name = name;
    this.fields = fields;
    this.migration = migration;
    for (Field field : fields) {
      DeclaredType declared = DeclaredType.of(field.getGenericType(), Map.of());
      if (types.put(opened(field, type).getName(), declared) != null) {
        throw unstorable(type, "two of its classes declare the field " + field.getName());
      }
    }
  }

  static Fields none(Class<?> type) {
    String name = type.getSimpleName();
    return new Fields(type, name, List.of(), Migration.ofType(name));
  }

  static Fields of(Class<?> type, String name, Migration migration) {
    return new Fields(type, name, type.isRecord() ? components(type) : declared(type), migration);
  }

  private static List<Field> components(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      try {
        fields.add(type.getDeclaredField(component.getName()));
      } catch (NoSuchFieldException impossible) {
        throw new IllegalStateException(impossible);
      }
    }
    return fields;
  }

  private static List<Field> declared(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (Class<?> owner = type; !isRoot(owner); owner = owner.getSuperclass()) {
      if (isOfJdk(owner)) {
        throw unstorable(type, "the fields of " + owner.getName() + " belong to the JDK");
      }
      for (Field field : owner.getDeclaredFields()) {
        if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
          fields.add(field);
        }
      }
    }
    return fields;
  }

  private static boolean isRoot(Class<?> owner) {
    Codec builtIn = Throwable.class.isAssignableFrom(owner) ? BuiltInTypes.of(owner) : null;
    return owner == Object.class
        || builtIn != null
        || (isOfJdk(owner) && Throwable.class.isAssignableFrom(owner) && hasNoState(owner));
  }

  private static boolean hasNoState(Class<?> exception) {
    return List.of(exception.getDeclaredFields()).stream()
            .allMatch(field -> Modifier.isStatic(field.getModifiers()))
        && isRoot(exception.getSuperclass());
  }

  private static boolean isOfJdk(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == ClassLoader.getPlatformClassLoader();
  }

  static IllegalArgumentException unstorable(Class<?> type, String reason) {
    return new IllegalArgumentException(
        type.getName()
            + " cannot be stored field by field: "
            + reason
            + ". Make it a record, or register a conversion with type(name, type, form, toForm,"
            + " fromForm).");
  }

  static <T extends AccessibleObject> T opened(T member, Class<?> owner) {
    if (!member.trySetAccessible()) {
      throw new IllegalArgumentException(
          "Segno cannot reach %s. Add \"opens %s to dev.segno.durable;\" to %s."
              .formatted(owner.getName(), owner.getPackageName(), owner.getModule()));
    }
    return member;
  }

  boolean isEmpty() {
    return fields.isEmpty();
  }

  Json.Node write(Object owner, ValueWriter out) {
    Json.Node node = new Json.Node();
    for (Field field : fields) {
      try {
        out.count(field.getName());
        node.with(field.getName(), out.write(get(field, owner)));
      } catch (Refusal refusal) {
        throw refusal.in(placeOf(field));
      }
    }
    return node;
  }

  /** Sets the fields of an object that exists already, so that they may lead back to it. */
  void fill(Object owner, @Nullable Object content, ValueReader in) {
    @Nullable Object[] values = read(content, in);
    for (int i = 0; i < values.length; i++) {
      try {
        fields.get(i).set(owner, values[i]);
      } catch (IllegalAccessException impossible) {
        throw new IllegalStateException(impossible);
      }
    }
  }

  /** Calls a record's own constructor, so that its checks hold for loaded values too. */
  Object construct(Constructor<?> canonical, @Nullable Object content, ValueReader in) {
    @Nullable Object[] values = read(content, in);
    Object record = construct(canonical, values);
    for (int i = 0; in.isTrial() && i < values.length; i++) {
      requireKept(fields.get(i), values[i], get(fields.get(i), record), in);
    }
    return record;
  }

  static Object construct(Constructor<?> constructor, @Nullable Object... arguments) {
    String code = "the constructor of ";
    try {
      return constructor.newInstance(arguments);
    } catch (InvocationTargetException thrown) {
      throw Refusal.failureOf(code + constructor.getName(), thrown.getCause());
    } catch (ReflectiveOperationException failure) {
      throw Refusal.failureOf(code + constructor.getName(), failure);
    }
  }

  @SuppressWarnings("ReferenceEquality") // A copy is what this looks for.
  private void requireKept(
      Field field, @Nullable Object given, @Nullable Object kept, ValueReader in) {
    if (given == kept) {
      return;
    }
    if (in.isSharedAndMutable(given)) {
      throw new Refusal(
              "the constructor would copy a mutable value that is also held elsewhere, and the two"
                  + " would no longer be one. Hold only the record, or make the value immutable.")
          .in(placeOf(field));
    }
    if (in.isLeaf(given) && !Objects.equals(given, kept)) {
      throw new Refusal(
              "the constructor would change the value again at each load. Move that change to a"
                  + " factory method.")
          .in(placeOf(field));
    }
  }

  private @Nullable Object[] read(@Nullable Object content, ValueReader in) {
    Map<String, @Nullable Object> members = in.migrated(Json.node(content), migration, types);
    @Nullable Object[] values = new Object[fields.size()];
    for (int i = 0; i < values.length; i++) {
      Field field = fields.get(i);
      try {
        values[i] = in.readMember(members, field.getName(), types.get(field.getName()), migration);
      } catch (Refusal refusal) {
        throw refusal.in(placeOf(field));
      }
    }
    return values;
  }

  /** Passes on each field's value in {@code owner}, with its type given these type arguments. */
  void forEach(Object owner, List<DeclaredType> arguments, TypeCheck check) {
    Map<Type, DeclaredType> bindings = new LinkedHashMap<>();
    for (int i = 0; i < arguments.size(); i++) {
      bindings.put(type.getTypeParameters()[i], arguments.get(i));
    }
    for (Field field : fields) {
      check.require(get(field, owner), DeclaredType.of(field.getGenericType(), bindings));
    }
  }

  private String placeOf(Field field) {
    return placeOf(field.getName(), types.get(field.getName()), name);
  }

  static String placeOf(String field, DeclaredType type, String owner) {
    return "the field '" + field + "' (" + type + ") of " + owner;
  }

  private static @Nullable Object get(Field field, Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
