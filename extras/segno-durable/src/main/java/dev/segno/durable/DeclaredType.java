package dev.segno.durable;

import java.lang.invoke.MethodType;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The type that today's code gives a local or a field. A wildcard stands as its upper bound. */
record DeclaredType(Class<?> raw, List<DeclaredType> arguments) {
  static final List<Class<?>> PRIMITIVES =
      List.of(
          boolean.class,
          byte.class,
          char.class,
          short.class,
          int.class,
          long.class,
          float.class,
          double.class);

  private static final DeclaredType ANY = of(Object.class);

  /** A generic record may nest its own arguments without end, so they are cut at this depth. */
  private static final int MAX_BOUND_DEPTH = 4;

  private static final ClassValue<Class<?>> BOXES =
      new ClassValue<>() {
        @Override
        protected Class<?> computeValue(Class<?> primitive) {
          return MethodType.methodType(primitive).wrap().returnType();
        }
      };

  static DeclaredType of(Class<?> raw) {
    return new DeclaredType(raw, List.of());
  }

  static DeclaredType of(Type type, Map<Type, DeclaredType> bindings) {
    if (type instanceof ParameterizedType generic) {
      return new DeclaredType(
          (Class<?>) generic.getRawType(),
          Stream.of(generic.getActualTypeArguments()).map(it -> of(it, bindings)).toList());
    }
    if (type instanceof WildcardType wildcard) {
      return of(wildcard.getUpperBounds()[0], bindings);
    }
    return bindings.containsKey(type)
        ? bindings.get(type).cutAt(MAX_BOUND_DEPTH)
        : of(erased(type));
  }

  private static Class<?> erased(Type type) {
    if (type instanceof GenericArrayType array) {
      return erased(array.getGenericComponentType()).arrayType();
    }
    if (type instanceof TypeVariable<?> variable) {
      return erased(variable.getBounds()[0]);
    }
    return (Class<?>) (type instanceof ParameterizedType generic ? generic.getRawType() : type);
  }

  private DeclaredType cutAt(int depth) {
    return depth == 0
        ? of(raw)
        : new DeclaredType(raw, arguments.stream().map(it -> it.cutAt(depth - 1)).toList());
  }

  /** Reads a descriptor or a generic signature from a class file, never from stored text. */
  static DeclaredType parse(String signature, ClassLoader loader) {
    return new Parser(signature, loader).type();
  }

  static Class<?> boxed(Class<?> type) {
    return type.isPrimitive() ? BOXES.get(type) : type;
  }

  /** Casts a value that is known to fit, also to a primitive type, which Class.cast refuses. */
  @SuppressWarnings("unchecked") // A primitive class has its box as its type argument.
  static <T> T cast(Class<T> type, @Nullable Object value) {
    return (T) boxed(type).cast(value);
  }

  /** The type as source code has it, with simple names. */
  @Override
  public String toString() {
    return arguments.isEmpty()
        ? raw.getSimpleName()
        : arguments.stream()
            .map(DeclaredType::toString)
            .collect(Collectors.joining(", ", raw.getSimpleName() + "<", ">"));
  }

  private static final class Parser {
    private final String text;
    private final ClassLoader loader;
    private int at;

    Parser(String text, ClassLoader loader) {
      this.text = text;
      this.loader = loader;
    }

    DeclaredType type() {
      char first = text.charAt(at++);
      return switch (first) {
        case 'L' -> classType();
        case '[' -> of(type().raw.arrayType());
        case '+' -> type();
        case '*' -> ANY;
        case '-' -> {
          type();
          yield ANY;
        }
        case 'T' -> {
          at = text.indexOf(';', at) + 1;
          yield ANY;
        }
        default -> of(PRIMITIVES.get("ZBCSIJFD".indexOf(first)));
      };
    }

    private DeclaredType classType() {
      StringBuilder name = new StringBuilder();
      List<DeclaredType> arguments = new ArrayList<>();
      for (char next = text.charAt(at++); next != ';'; next = text.charAt(at++)) {
        if (next == '<') {
          while (text.charAt(at) != '>') {
            arguments.add(type());
          }
          at++;
        } else if (next == '.') {
          arguments.clear(); // They were those of an outer class.
          name.append('$');
        } else {
          name.append(next == '/' ? '.' : next);
        }
      }
      try {
        return new DeclaredType(
            Class.forName(name.toString(), false, loader), List.copyOf(arguments));
      } catch (ClassNotFoundException missing) {
        throw new Refusal(
            "the flow has a local of the class " + name + ", which is missing.", missing);
      }
    }
  }
}
