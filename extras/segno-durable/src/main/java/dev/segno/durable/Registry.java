package dev.segno.durable;

import dev.segno.durable.Migration.Subject;
import dev.segno.durable.UserTypes.Registered;
import dev.segno.internal.stored.Constants;
import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The types and constants that stored text may name. Nothing else is ever loaded. */
final class Registry {
  final Migrations migrations;
  final Constants constants;

  private final Map<String, Registered> typesByName = new LinkedHashMap<>();
  private final Map<Class<?>, Registered> typesByClass = new HashMap<>();
  private final Map<String, Object> constantsByName;
  private final IdentityHashMap<Object, String> names = new IdentityHashMap<>();
  private final Map<Class<?>, Boolean> hashesByIdentity = new ConcurrentHashMap<>();

  Registry(List<Registered> types, Map<String, Object> named, Migrations migrations) {
    this.migrations = migrations;
    for (Registered type : types) {
      typesByName.put(type.codec().name(), type);
      typesByClass.put(type.codec().type(), type);
    }
    constantsByName = new LinkedHashMap<>(named);
    named.forEach((name, constant) -> names.putIfAbsent(constant, name));
    constants = new Constants(named.values());
    for (Migration migration : migrations.all()) {
      Set<String> known =
          (migration.subject == Subject.TYPE ? typesByName : constantsByName).keySet();
      if (migration.subject != Subject.FLOW && !known.contains(migration.name)) {
        throw new IllegalArgumentException(
            "%s is about nothing that is registered. Use one of today's names: %s."
                .formatted(migration, known));
      }
    }
  }

  Collection<Registered> types() {
    return typesByName.values();
  }

  Set<String> constantNames() {
    return constantsByName.keySet();
  }

  @Nullable Registered typeNamed(String stored) {
    return typesByName.get(migrations.nameNow(Subject.TYPE, stored, typesByName::containsKey));
  }

  @Nullable Codec codecNamed(String stored) {
    Registered type = typeNamed(stored);
    if (type != null) {
      return type.codec();
    }
    Codec builtIn = BuiltInTypes.named(stored);
    return builtIn != null ? builtIn : ArrayCodecs.named(stored, this);
  }

  static Refusal unknownType(String stored) {
    return new Refusal(
        ("the type %s is not registered. Add it with types(...), or, if it has a new"
                + " name, add Migration.ofType(\"NewName\").formerly(...).")
            .formatted(Refusal.quote(stored)));
  }

  /** The codec that was registered for exactly this class or interface. */
  @Nullable Codec declaredAs(Class<?> type) {
    Registered registered = typesByClass.get(type);
    return registered == null ? null : registered.codec();
  }

  /** The codec for an object of this class. */
  @Nullable Codec codecOf(Class<?> type) {
    Codec codec = declaredAs(type);
    codec = codec != null ? codec : BuiltInTypes.of(type);
    if (codec != null) {
      return codec;
    }
    if (type.isArray()) {
      return ArrayCodecs.of(type, this);
    }
    // An enum constant with a body has a class of its own, and a conversion covers subclasses.
    for (Registered registered : typesByName.values()) {
      if (registered.coversSubclasses() && registered.codec().type().isAssignableFrom(type)) {
        return registered.codec();
      }
    }
    return null;
  }

  @Nullable Fields fieldsOf(Class<?> type) {
    Registered registered = typesByClass.get(type);
    return registered == null ? null : registered.fields();
  }

  @Nullable String nameOf(Object constant) {
    return names.get(constant);
  }

  Object constantNamed(String stored) {
    Object constant =
        constantsByName.get(migrations.nameNow(Subject.NAME, stored, constantsByName::containsKey));
    if (constant == null) {
      throw new Refusal(
          ("nothing is registered as %s. Add it with name(...) or pausesAt(...), or, if"
                  + " it has a new name, add Migration.ofName(\"newName\").formerly(...).")
              .formatted(Refusal.quote(stored)));
    }
    return constant;
  }

  /** Whether hashing or sorting this value looks at none of its parts. */
  boolean hashesByIdentity(Object value) {
    if (value instanceof Comparable || value instanceof Record) {
      return false;
    }
    return hashesByIdentity.computeIfAbsent(value.getClass(), Registry::inheritsHashCode);
  }

  private static boolean inheritsHashCode(Class<?> type) {
    try {
      return type.getMethod("hashCode").getDeclaringClass() == Object.class;
    } catch (NoSuchMethodException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
