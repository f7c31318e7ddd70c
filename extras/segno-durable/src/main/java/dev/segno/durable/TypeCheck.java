package dev.segno.durable;

import dev.segno.Expr;
import dev.segno.internal.stored.Internals;
import dev.segno.internal.stored.StoredLoop;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a loaded value has the type that today's code declares, type arguments included. A
 * {@code List<String>} that became a {@code List<Integer>} would otherwise fail in the flow's code.
 */
final class TypeCheck {
  private record Container(Object value, DeclaredType type) {}

  private final Registry registry;
  private final Deque<Container> pending = new ArrayDeque<>();

  /** A shared container is searched once for each type, which keeps the time linear. */
  private final IdentityHashMap<Object, Set<DeclaredType>> searched = new IdentityHashMap<>(4);

  private @Nullable String mismatch;

  TypeCheck(Registry registry) {
    this.registry = registry;
  }

  /** Says what does not fit, or gives null. */
  @Nullable String mismatch(@Nullable Object value, DeclaredType type) {
    mismatch = null;
    require(value, type);
    while (mismatch == null && !pending.isEmpty()) {
      search(pending.pop());
    }
    if (mismatch != null) {
      pending.clear();
      searched.clear();
    }
    return mismatch;
  }

  void require(@Nullable Object value, DeclaredType type) {
    if (value == null
        ? type.raw().isPrimitive()
        : !DeclaredType.boxed(type.raw()).isInstance(value)) {
      mismatch = "%s is stored where %s is due".formatted(describe(value), type);
    } else if (value != null
        && !type.arguments().isEmpty()
        && searched.computeIfAbsent(value, it -> new HashSet<>()).add(type)) {
      pending.push(new Container(value, type));
    }
  }

  private String describe(@Nullable Object value) {
    if (value == null) {
      return "null";
    }
    Codec codec = BuiltInTypes.of(value.getClass());
    return (codec == null ? value.getClass() : codec.type()).getSimpleName();
  }

  private void search(Container container) {
    Object value = container.value;
    Class<?> raw = container.type.raw();
    List<DeclaredType> arguments = container.type.arguments();
    Fields fields = registry.fieldsOf(value.getClass());
    if (fields != null) {
      if (raw == value.getClass()) {
        fields.forEach(value, arguments, this);
      }
    } else if (BuiltInTypes.of(value.getClass()) == null || raw == Comparable.class) {
      return;
    } else if (value instanceof Map<?, ?> map) {
      map.entrySet().forEach(entry -> requireEntry(entry, arguments));
    } else if (value instanceof Map.Entry<?, ?> entry) {
      requireEntry(entry, arguments);
    } else {
      elementsOf(value).forEach(element -> require(element, arguments.get(0)));
    }
  }

  private void requireEntry(Map.Entry<?, ?> entry, List<DeclaredType> arguments) {
    require(entry.getKey(), arguments.get(0));
    require(entry.getValue(), arguments.get(1));
  }

  private static Collection<?> elementsOf(Object value) {
    if (value instanceof Collection<?> items) {
      return items;
    }
    if (value instanceof StoredLoop loop) {
      return loop.remaining();
    }
    Object only = null;
    if (value instanceof Optional<?> optional) {
      only = optional.orElse(null);
    } else if (value instanceof AtomicReference<?> holder) {
      only = holder.get();
    } else if (value instanceof Expr<?> result) {
      only = Internals.valueOf(result);
    }
    return only == null ? List.of() : List.of(only);
  }
}
