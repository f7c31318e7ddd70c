package dev.segno.durable;

import dev.segno.Fn;
import java.lang.reflect.Constructor;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the codecs of registered types. */
final class UserTypes {
  /**
   * A registered type. Its {@code members} are what the lock file records: the fields, the
   * constants of an enum, or the form of a conversion.
   */
  record Registered(Codec codec, Map<String, DeclaredType> members, @Nullable Fields fields) {
    boolean isAbstract() {
      return fields == null && members.isEmpty();
    }

    boolean coversSubclasses() {
      return fields == null && !members.isEmpty();
    }
  }

  /** The one member of a type that is stored as another. */
  static final String FORM = "@form";

  private UserTypes() {}

  static Registered of(String name, Class<?> type, Migration migration) {
    if (type.isEnum()) {
      return ofEnum(name, type, migration);
    }
    if (Modifier.isAbstract(type.getModifiers())) {
      return new Registered(ofAbstract(name, type), Map.of(), null);
    }
    Fields fields = Fields.of(type, name, migration);
    Codec codec;
    if (type.isRecord()) {
      codec = ofRecord(name, type, fields);
    } else if (Throwable.class.isAssignableFrom(type)) {
      codec = FailureCodecs.of(name, type, fields);
    } else {
      codec = ofClass(name, type, fields);
    }
    return new Registered(codec, fields.types, fields);
  }

  private static Codec ofRecord(String name, Class<?> type, Fields fields) {
    Class<?>[] components =
        Stream.of(type.getRecordComponents())
            .map(RecordComponent::getType)
            .toArray(Class<?>[]::new);
    Constructor<?> canonical = constructor(type, components);
    return new Codec(
        name,
        type,
        Codec.Kind.IMMUTABLE,
        fields::write,
        (content, in) -> fields.construct(canonical, content, in));
  }

  private static Codec ofClass(String name, Class<?> type, Fields fields) {
    Constructor<?> constructor = constructor(type);
    return new Codec(
        name,
        type,
        Codec.Kind.MUTABLE,
        fields::write,
        (content, in) -> {
          Object made = in.created(Fields.construct(constructor));
          fields.fill(made, content, in);
          return made;
        });
  }

  private static Constructor<?> constructor(Class<?> type, Class<?>... parameters) {
    try {
      return Fields.opened(type.getDeclaredConstructor(parameters), type);
    } catch (NoSuchMethodException missing) {
      throw Fields.unstorable(type, "it has no constructor without parameters");
    }
  }

  /** An interface or an abstract class has a name only for the sake of its arrays. */
  private static Codec ofAbstract(String name, Class<?> type) {
    return new Codec(
        name,
        type,
        Codec.Kind.IMMUTABLE,
        (value, out) -> null,
        (content, in) -> {
          throw new Refusal(
              ("the type '%s' is abstract now. Name the class that took its place with"
                      + " Migration.ofType(...).formerly(...).")
                  .formatted(name));
        });
  }

  private static Registered ofEnum(String name, Class<?> type, Migration migration) {
    Map<String, Object> constants = new LinkedHashMap<>();
    Map<String, DeclaredType> members = new LinkedHashMap<>();
    for (Object constant : type.getEnumConstants()) {
      constants.put(((Enum<?>) constant).name(), constant);
      members.put(((Enum<?>) constant).name(), DeclaredType.of(type));
    }
    Codec codec =
        new Codec(
            name,
            type,
            Codec.Kind.LEAF,
            (value, out) -> out.write(((Enum<?>) value).name()),
            (content, in) -> {
              String stored = Json.text(content);
              Object constant = constants.get(migration.constantNow(stored, constants.keySet()));
              if (constant == null) {
                throw new Refusal(
                    "%s has no constant %s. Put it back, or add %s.rename(...)."
                        .formatted(name, Refusal.quote(stored), migration));
              }
              return constant;
            });
    return new Registered(codec, members, null);
  }

  /** A type that is stored as another. Segno cannot tell whether it is mutable, and assumes so. */
  static <T, S> Codec converted(
      String name,
      Class<T> type,
      Class<S> form,
      Fn<? super T, ? extends S> toForm,
      Fn<? super S, ? extends T> fromForm) {
    DeclaredType declared = DeclaredType.of(form);
    return Codec.of(
        name,
        type,
        Codec.Kind.MUTABLE,
        (value, out) -> out.write(convert(name, toForm, value)),
        (content, in) -> {
          S stored = DeclaredType.cast(form, in.read(content, declared));
          return convert(name, fromForm, stored);
        });
  }

  private static <A> Object convert(String name, Fn<? super A, ?> conversion, A value) {
    Object converted;
    try {
      converted = conversion.apply(value);
    } catch (Exception failure) {
      throw Refusal.failureOf("the conversion of " + name, failure);
    }
    if (converted == null) {
      throw new Refusal("the conversion of " + name + " gave null. It must give a value.");
    }
    return converted;
  }
}
