package dev.segno.durable;

import dev.segno.UncheckedException;
import dev.segno.internal.stored.Internals;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Constructor;
import java.net.ConnectException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.ConcurrentModificationException;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores the exception that a catch or finally block holds while it pauses: its type, message,
 * cause, suppressed exceptions and own fields, but not its stack trace.
 */
final class FailureCodecs {
  /**
   * Comes back in place of a cause or a suppressed exception of an unregistered type. The exception
   * itself never does, because another catch clause would then take it.
   */
  static final class UnregisteredException extends Exception {
    private static final long serialVersionUID = 1;

    UnregisteredException(String description, @Nullable Throwable cause) {
      super(description, cause);
    }
  }

  /** The same for an {@code IOException}, since an {@code UncheckedIOException} takes no other. */
  static final class UnregisteredIOException extends IOException {
    private static final long serialVersionUID = 1;

    UnregisteredIOException(String description, @Nullable Throwable cause) {
      super(description, cause);
    }
  }

  private FailureCodecs() {}

  static List<Codec> builtIn() {
    return Stream.<Class<?>>of(
            Throwable.class,
            Exception.class,
            RuntimeException.class,
            Error.class,
            ArithmeticException.class,
            ArrayIndexOutOfBoundsException.class,
            CancellationException.class,
            ClassCastException.class,
            CompletionException.class,
            ConcurrentModificationException.class,
            ConnectException.class,
            ExecutionException.class,
            FileNotFoundException.class,
            IllegalArgumentException.class,
            IllegalStateException.class,
            IndexOutOfBoundsException.class,
            InterruptedException.class,
            IOException.class,
            NoSuchElementException.class,
            NullPointerException.class,
            NumberFormatException.class,
            SecurityException.class,
            SocketException.class,
            SocketTimeoutException.class,
            StringIndexOutOfBoundsException.class,
            TimeoutException.class,
            UncheckedException.class,
            UncheckedIOException.class,
            UnregisteredException.class,
            UnregisteredIOException.class,
            UnsupportedOperationException.class)
        .map(type -> of("failure." + type.getSimpleName(), type, Fields.none(type)))
        .toList();
  }

  static Codec of(String name, Class<?> type, Fields fields) {
    Constructor<?> constructor = constructorOf(type);
    return new Codec(
        name,
        type,
        Codec.Kind.MUTABLE,
        (failure, out) -> write((Throwable) failure, fields, out),
        (content, in) -> read(Json.node(content), constructor, fields, in));
  }

  private static Json.Node write(Throwable failure, Fields fields, ValueWriter out) {
    Json.Node node = new Json.Node().with("message", out.write(failure.getMessage()));
    if (failure.getCause() != null) {
      node.with("cause", out.writeRelated(failure.getCause()));
    }
    List<Throwable> suppressed = Internals.suppressedBy(failure);
    if (!suppressed.isEmpty()) {
      node.with("suppressed", suppressed.stream().map(out::writeRelated).toList());
    }
    return fields.isEmpty() ? node : node.with("fields", fields.write(failure, out));
  }

  private static Throwable read(
      Json.Node node, Constructor<?> constructor, Fields fields, ValueReader in) {
    DeclaredType throwable = DeclaredType.of(Throwable.class);
    Object message = in.read(node.get("message"), DeclaredType.of(String.class));
    Throwable cause = (Throwable) in.read(node.members.get("cause"), throwable);
    Throwable failure = in.created(withMessage(constructor, (String) message, cause));
    if (cause != null && failure.getCause() == null) {
      failure.initCause(cause);
    }
    failure.setStackTrace(new StackTraceElement[0]);
    if (node.has("suppressed")) {
      for (Object suppressed : Json.list(node.get("suppressed"))) {
        failure.addSuppressed((Throwable) in.read(suppressed, throwable));
      }
    }
    fields.fill(failure, node.has("fields") ? node.get("fields") : new Json.Node(), in);
    if (in.isTrial() && !Objects.equals(failure.getMessage(), message)) {
      throw new Refusal(
          ("%s would come back with another message. Give it a constructor that takes"
                  + " the message as it is, or register a conversion.")
              .formatted(failure.getClass().getName()));
    }
    return failure;
  }

  /**
   * A constructor often wraps its argument, as in {@code super("no " + item)}. A first call shows
   * what it adds, and a second gets the message without that.
   */
  private static Throwable withMessage(
      Constructor<?> constructor, @Nullable String message, @Nullable Throwable cause) {
    Throwable first = construct(constructor, message, cause);
    String made = message != null && inheritsGetMessage(first) ? first.getMessage() : null;
    if (made == null || made.equals(message) || !made.contains(message)) {
      return first;
    }
    String before = made.substring(0, made.indexOf(message));
    String after = made.substring(before.length() + message.length());
    String rest = message.startsWith(before) ? message.substring(before.length()) : null;
    return rest != null && rest.endsWith(after)
        ? construct(constructor, rest.substring(0, rest.length() - after.length()), cause)
        : first;
  }

  /** A method of its own may read fields, which are not filled yet. */
  private static boolean inheritsGetMessage(Throwable failure) {
    try {
      return failure.getClass().getMethod("getMessage").getDeclaringClass() == Throwable.class;
    } catch (NoSuchMethodException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static Throwable construct(
      Constructor<?> constructor, @Nullable String text, @Nullable Throwable cause) {
    Object[] arguments =
        Stream.of(constructor.getParameterTypes())
            .map(parameter -> parameter == String.class ? text : cause)
            .toArray();
    return (Throwable) Fields.construct(constructor, arguments);
  }

  /** The best of (message, cause), (message), (cause) and (). */
  private static Constructor<?> constructorOf(Class<?> type) {
    List<List<Class<?>>> wanted = new ArrayList<>();
    wanted.add(List.of(String.class, Throwable.class));
    wanted.add(List.of(String.class, IOException.class));
    wanted.add(List.of(String.class));
    wanted.add(List.of(Throwable.class));
    wanted.add(List.of());
    for (List<Class<?>> parameters : wanted) {
      for (Constructor<?> constructor : type.getDeclaredConstructors()) {
        if (Arrays.asList(constructor.getParameterTypes()).equals(parameters)
            && constructor.trySetAccessible()) {
          return constructor;
        }
      }
    }
    throw new IllegalArgumentException(
        type.getName()
            + " cannot be stored: it needs a constructor that takes (String, Throwable), (String)"
            + " or nothing, in a package that is open to dev.segno.durable. Add one, or register"
            + " a conversion with type(name, type, form, toForm, fromForm).");
  }
}
