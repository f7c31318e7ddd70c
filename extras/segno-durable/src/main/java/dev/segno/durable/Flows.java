package dev.segno.durable;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.durable.Migration.Subject;
import dev.segno.durable.UserTypes.Registered;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.internal.stored.Entry;
import dev.segno.internal.stored.FlowRun;
import dev.segno.internal.stored.Unstorable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.SecretKey;
import org.jspecify.annotations.Nullable;

/**
 * Runs {@code @Durable} methods until they pause, and gives each pause as signed text. The text can
 * be resumed days later, in another JVM, more than once, and after the code has changed.
 *
 * <pre>{@code
 * import javax.crypto.KeyGenerator;
 *
 * static final Effect<String, Boolean> APPROVE = Effect.named("approve");
 *
 * static @Durable("expense") Expr<String> review(int cents) {
 *   boolean agreed = APPROVE.perform("manager").await();
 *   return Expr.of(agreed ? "pay " + cents : "refused");
 * }
 *
 * static void demonstrate() throws Exception {
 *   var key = KeyGenerator.getInstance("HmacSHA256").generateKey(); // In a service: a kept secret.
 *   Flows flows = Flows.builder().pausesAt(APPROVE).signedWith(key).build();
 *   String stored = ((Flows.Paused<String>) flows.start(review(900))).stored();
 *   Flows.Outcome<?> next = flows.resume(stored, APPROVE, true); // Later, anywhere: "pay 900".
 * }
 * }</pre>
 *
 * <p>A {@code Flows} is immutable and safe to share. A flow runs on the calling thread, as in
 * {@link Expr#run}: an exception that it does not catch leaves the method that ran it, and a
 * checked one does so inside an {@link dev.segno.UncheckedException}.
 */
public final class Flows {
  /**
   * How far a flow has come: it is {@link Done} or {@link Paused}.
   *
   * @param <R> the type of the flow's result
   */
  public sealed interface Outcome<R extends @Nullable Object> {}

  /**
   * A flow has returned.
   *
   * @param <R> the type of the flow's result
   * @param value the result
   */
  public record Done<R extends @Nullable Object>(R value) implements Outcome<R> {}

  /**
   * A flow waits for the answer to an effect.
   *
   * @param <R> the type of the flow's result
   * @param effect the effect that the flow has performed
   * @param argument what the flow passed to {@code perform}
   * @param stored the text to keep, unchanged, for {@link #resume}
   */
  public record Paused<R extends @Nullable Object>(
      Effect<?, ?> effect, @Nullable Object argument, String stored) implements Outcome<R> {
    /** Leaves out the stored text, because whoever has that can resume the flow. */
    @Override
    public String toString() {
      return "paused at " + effect;
    }
  }

  private final Builder settings;
  private final Registry registry;
  private final FlowIndex index;
  private final Format format;
  private final Handler<Object, Object> pausing;

  private Flows(Builder builder) {
    settings = new Builder(builder);
    Migrations migrations = new Migrations(settings.migrations);
    List<Registered> types =
        settings.types.values().stream().map(it -> it.apply(migrations)).toList();
    registry = new Registry(types, settings.constants, migrations);
    index = new FlowIndex(List.copyOf(settings.hosts), settings.loaders, migrations);
    List<Signer.Key> keys =
        Stream.concat(Stream.of(settings.key), settings.olderKeys.stream()).toList();
    format = new Format(registry, index, new Signer(keys, settings.limits), settings.limits);
    Handler<Object, Object> handler = Handler.identity();
    for (Effect<?, ?> effect : settings.effects) {
      handler = pausingAt(effect, handler);
    }
    pausing = handler;
  }

  /**
   * Starts to describe a {@code Flows}, which needs at least a key.
   *
   * @return a builder with the default limits, and nothing registered
   */
  @CheckReturnValue
  public static Builder builder() {
    Class<?> caller =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE).getCallerClass();
    return new Builder(
        Stream.of(caller.getClassLoader(), Thread.currentThread().getContextClassLoader())
            .filter(Objects::nonNull)
            .distinct()
            .toList());
  }

  /**
   * Starts to describe another {@code Flows}, with all the settings of this one.
   *
   * @return a new builder, whose changes leave this object alone
   */
  @CheckReturnValue
  public Builder toBuilder() {
    return new Builder(settings);
  }

  /**
   * Runs a flow until it returns or first pauses.
   *
   * @param <R> the type of the flow's result
   * @param flow the call of a {@code @Durable} method
   * @return the flow's result, or its pause
   * @throws StoredFlowException if the pause cannot be stored; the flow's cleanups have then run
   */
  @CheckReturnValue
  @SuppressWarnings("unchecked") // The value of a Done is that of the flow.
  public <R extends @Nullable Object> Outcome<R> start(Expr<R> flow) {
    return (Outcome<R>) run(FlowRun.start(Objects.requireNonNull(flow, "flow"), Done::new));
  }

  /**
   * Answers a stored pause, and runs its flow until that returns or pauses again. Each call works
   * on fresh objects, so the same text may be resumed any number of times.
   *
   * @param <B> the type of the effect's answer
   * @param stored the text of a {@link Paused}
   * @param effect the effect that the flow waits for
   * @param answer what the {@code await()} gives
   * @return the flow's result, or its next pause
   * @throws StoredFlowException if the text cannot be loaded or waits for another effect, in which
   *     case no code of the flow has run; or if the next pause cannot be stored, in which case only
   *     the cleanups that this call has entered have run
   */
  @CheckReturnValue
  public <B extends @Nullable Object> Outcome<?> resume(
      String stored, Effect<?, B> effect, B answer) {
    Objects.requireNonNull(effect, "effect");
    Format.Pause pause = load(stored);
    if (pause.effect() != effect) {
      throw new Refusal(
              "it waits for %s, but the answer is for %s. Ask inspect(...) what it waits for."
                  .formatted(pause.effect(), effect))
          .to("resume the pause");
    }
    return run(FlowRun.resume(pause.stack(), Expr.of(answer), Done::new));
  }

  /**
   * Throws an exception from the {@code await()} of a stored pause. The flow may catch it, and may
   * pause again, also in a {@code catch} or {@code finally} block.
   *
   * @param stored the text of a {@link Paused}
   * @param failure what to throw
   * @return the flow's result, or its next pause
   * @throws StoredFlowException if the text cannot be loaded, or the next pause cannot be stored
   */
  @CheckReturnValue
  public Outcome<?> fail(String stored, Exception failure) {
    Objects.requireNonNull(failure, "failure");
    return run(FlowRun.resume(load(stored).stack(), Expr.raise(failure), Done::new));
  }

  /**
   * Ends a stored flow without an answer: its pending {@code finally} blocks run, and nothing else.
   * They cannot pause. To let them, use {@link #fail}.
   *
   * @param stored the text of a {@link Paused}, which the caller should then delete
   * @throws StoredFlowException if the text cannot be loaded, or a {@code finally} block pauses
   */
  public void discard(String stored) {
    run(FlowRun.discard(load(stored).stack()));
  }

  /**
   * Loads a stored pause, with all the checks of {@link #resume}, but runs no code of its flow.
   *
   * @param stored the text of a {@link Paused}
   * @return the effect that the flow waits for, a fresh copy of its argument, and the text
   * @throws StoredFlowException if the text cannot be loaded
   */
  @CanIgnoreReturnValue
  public Paused<?> inspect(String stored) {
    Format.Pause pause = load(stored);
    return new Paused<>(pause.effect(), pause.argument(), stored);
  }

  /**
   * Tells whether a stored flow has paused while it runs a {@code finally} block, directly or in a
   * method that the block calls. {@link #fail} would cut that cleanup short.
   *
   * @param stored the text of a {@link Paused}
   * @return true if any of the waiting calls is inside a {@code finally} block
   * @throws StoredFlowException if the text cannot be loaded
   */
  @CheckReturnValue
  public boolean isInFinally(String stored) {
    return load(stored).stack().stream()
        .anyMatch(
            entry ->
                entry instanceof Entry.Call call
                    && index.of(call.activation()).site(call.site()).isInFinally());
  }

  /**
   * Stores one value, such as an answer or a result, with the types, key and limits of a pause.
   *
   * @param value anything that a live local may hold
   * @return signed text for {@link #loadValue}
   * @throws StoredFlowException if the value cannot be stored
   */
  @CheckReturnValue
  public String storeValue(@Nullable Object value) {
    return attempt("store the value", () -> format.storeValue(value));
  }

  /**
   * Loads one stored value.
   *
   * @param stored what {@link #storeValue} gave
   * @return a fresh copy of the value
   * @throws StoredFlowException if the text cannot be loaded
   */
  @CheckReturnValue
  public @Nullable Object loadValue(String stored) {
    Objects.requireNonNull(stored, "stored");
    return attempt("load the value", () -> format.loadValue(stored));
  }

  /**
   * Checks that today's code and migrations can load every shape of pause that a lock file records,
   * and then adds today's shapes to the file. Call this from a unit test, and commit the file: an
   * edit that would break a stored pause then fails the build.
   *
   * <pre>{@code
   * static void editsKeepStoredPausesLoadable(Flows flows) {
   *   flows.checkLock(Path.of("segno-flows.lock"));
   * }
   * }</pre>
   *
   * <p>The file covers the registered types and names, and the flows of the classes given to {@link
   * Builder#flowsIn} or, if there are none, all flows on the class path.
   *
   * @param file the lock file, which is created if it is missing
   * @throws StoredFlowException if a recorded shape would be refused; the message lists each one
   * @throws UncheckedIOException if the file cannot be read or written
   */
  public void checkLock(Path file) {
    try {
      new LockFile(registry, index).check(Objects.requireNonNull(file, "file"));
    } catch (Refusal refusal) {
      throw refusal.to("check " + file);
    } catch (IOException failure) {
      throw new UncheckedIOException("Cannot check the lock file " + file, failure);
    }
  }

  private Format.Pause load(String stored) {
    Objects.requireNonNull(stored, "stored");
    return attempt("load the pause", () -> format.load(stored));
  }

  @CanIgnoreReturnValue
  private Outcome<?> run(Expr<Object> flow) {
    return (Outcome<?>) pausing.handle(flow).run();
  }

  private <A, B> Handler<Object, Object> pausingAt(
      Effect<A, B> effect, Handler<Object, Object> handler) {
    return handler.answer(
        effect,
        argument ->
            FlowRun.<B>pause(
                registry.constants,
                stack -> {
                  Supplier<String> store =
                      () -> format.store(new Format.Pause(effect, argument, stack.get()));
                  return new Paused<>(effect, argument, attempt("store the pause", store));
                }));
  }

  private static <T extends @Nullable Object> T attempt(String action, Supplier<T> work) {
    try {
      return work.get();
    } catch (Refusal refusal) {
      throw refusal.to(action);
    } catch (Unstorable refusal) {
      throw new Refusal(refusal.getMessage()).to(action);
    }
  }

  /** Names the effects at which flows pause. */
  @Override
  public String toString() {
    return "flows that pause at " + settings.effects;
  }

  /**
   * Collects what a {@link Flows} may store and load. A builder is not safe for several threads.
   *
   * <pre>{@code
   * import javax.crypto.SecretKey;
   *
   * private record Claim(String owner, int cents) {}
   *
   * static Flows flows(Effect<String, Boolean> approve, Executor mailer, SecretKey key) {
   *   return Flows.builder()
   *       .pausesAt(approve)
   *       .types(Claim.class)
   *       .name("mailer", mailer)
   *       .signedWith(key)
   *       .build();
   * }
   * }</pre>
   */
  public static final class Builder {
    private static final Pattern TYPE_NAME =
        Pattern.compile("[\\p{L}&&\\P{Ll}][\\p{L}\\p{N}_.$-]*");

    private final List<ClassLoader> loaders;
    private final Set<Effect<?, ?>> effects = new LinkedHashSet<>();
    private final Map<String, Object> constants = new LinkedHashMap<>();
    private final Map<String, Class<?>> classes = new LinkedHashMap<>();
    private final Map<String, Function<Migrations, Registered>> types = new LinkedHashMap<>();
    private final Set<Class<?>> hosts = new LinkedHashSet<>();
    private final List<Migration> migrations = new ArrayList<>();
    private final List<Signer.Key> olderKeys = new ArrayList<>();
    private Signer.@Nullable Key key;
    private Limits limits = Limits.DEFAULT;

    private Builder(List<ClassLoader> loaders) {
      this.loaders = loaders;
    }

    private Builder(Builder other) {
      this(other.loaders);
      effects.addAll(other.effects);
      constants.putAll(other.constants);
      classes.putAll(other.classes);
      types.putAll(other.types);
      hosts.addAll(other.hosts);
      migrations.addAll(other.migrations);
      olderKeys.addAll(other.olderKeys);
      key = other.key;
      limits = other.limits;
    }

    /**
     * Makes a flow pause when it performs one of these effects and no handler inside it takes that.
     * An effect is stored under its own name.
     *
     * @param pausing the effects
     * @return this builder
     * @throws IllegalArgumentException if another effect or constant has the name of one of them
     */
    @CanIgnoreReturnValue
    public Builder pausesAt(Effect<?, ?>... pausing) {
      for (Effect<?, ?> effect : pausing) {
        name(effect.name(), effect);
        effects.add(effect);
      }
      return this;
    }

    /**
     * Lets values of these types be stored, each under its simple name. A type is a record, an
     * enum, an exception, or a class with a constructor without parameters. A sealed type brings
     * all that it permits. Strings, numbers, dates and the JDK's collections need no registration.
     *
     * @param storable the classes
     * @return this builder
     * @throws IllegalArgumentException if two types have the same simple name
     */
    @CanIgnoreReturnValue
    public Builder types(Class<?>... storable) {
      for (Class<?> type : storable) {
        if (!classes.containsValue(type) && !isBuiltIn(type)) {
          type(type.getSimpleName(), type);
        }
      }
      return this;
    }

    private static boolean isBuiltIn(Class<?> type) {
      return type.isPrimitive()
          || type.isArray()
          || List.of(String.class, Integer.class, Boolean.class).contains(type)
          || BuiltInTypes.of(type) != null
          || BuiltInTypes.classes().contains(type);
    }

    /**
     * Lets values of one type be stored under a name of your choice, which stays the same when the
     * class is renamed.
     *
     * @param name the stored name, which starts with a capital letter
     * @param type a record, an enum, an exception, or a class with a constructor without parameters
     * @return this builder
     * @throws IllegalArgumentException if the name or the type is registered already in another way
     */
    @CanIgnoreReturnValue
    public Builder type(String name, Class<?> type) {
      register(name, type, all -> UserTypes.of(name, type, all.of(Subject.TYPE, name)));
      return type.isSealed() && !type.isEnum() ? types(type.getPermittedSubclasses()) : this;
    }

    /**
     * Lets values of any type, subclasses included, be stored in the form of another type.
     *
     * <pre>{@code
     * Flows.builder()
     *     .type("Locale", Locale.class,
     *         String.class, Locale::toLanguageTag, Locale::forLanguageTag);
     * }</pre>
     *
     * @param <T> the type to store
     * @param <S> the type of its stored form
     * @param name the stored name, which starts with a capital letter
     * @param type the class of the values
     * @param form a class whose values can be stored
     * @param toForm gives the form of a value
     * @param fromForm makes a value from its form, also once as a check whenever one is stored
     * @return this builder
     * @throws IllegalArgumentException if the name or the type is registered already in another way
     */
    @CanIgnoreReturnValue
    public <T, S> Builder type(
        String name,
        Class<T> type,
        Class<S> form,
        Fn<? super T, ? extends S> toForm,
        Fn<? super S, ? extends T> fromForm) {
      Codec codec =
          UserTypes.converted(
              name,
              type,
              form,
              Objects.requireNonNull(toForm, "toForm"),
              Objects.requireNonNull(fromForm, "fromForm"));
      Map<String, DeclaredType> members = Map.of(UserTypes.FORM, DeclaredType.of(form));
      register(name, type, all -> new Registered(codec, members, null));
      return this;
    }

    private void register(String name, Class<?> type, Function<Migrations, Registered> registered) {
      Objects.requireNonNull(type, "type");
      if (!TYPE_NAME.matcher(name).matches()) {
        throw new IllegalArgumentException(
            ("%s cannot be stored as %s. Use type(name, ...) with a name that starts"
                    + " with a capital letter, and goes on with letters, digits and . _ - $.")
                .formatted(type.getName(), Refusal.quote(name)));
      }
      classes.forEach(
          (otherName, other) -> {
            if (otherName.equals(name) != (other == type)) {
              throw new IllegalArgumentException(
                  ("%s cannot be stored as '%s', because %s is stored as '%s'. Give each"
                          + " type one name of its own, with type(name, ...).")
                      .formatted(type.getName(), name, other.getName(), otherName));
            }
          });
      classes.put(name, type);
      types.put(name, registered);
    }

    /**
     * Lets an object be stored as a name, and come back as whatever has that name then. Use this
     * for a service, for the receiver of a {@code @Durable} instance method, and for each {@code
     * Parameter}, {@code MarkKey}, {@code State} and {@code Handler} that a flow installs.
     *
     * @param name the stored name
     * @param constant the object, which is recognised by its identity
     * @return this builder
     * @throws IllegalArgumentException if another constant or an effect has this name
     */
    @CanIgnoreReturnValue
    public Builder name(String name, Object constant) {
      Objects.requireNonNull(constant, "constant");
      Object other = constants.putIfAbsent(Objects.requireNonNull(name, "name"), constant);
      if (other != null && other != constant) {
        throw new IllegalArgumentException(
            "Two effects or constants are named %s. Give each a name of its own."
                .formatted(Refusal.quote(name)));
      }
      return this;
    }

    /**
     * Lists classes that declare {@code @Durable} methods. This is needed only where the files that
     * the weaver writes to {@code META-INF/segno/flows} are missing, as with the Java agent.
     *
     * @param declaring the classes, which are searched before those files
     * @return this builder
     */
    @CanIgnoreReturnValue
    public Builder flowsIn(Class<?>... declaring) {
      hosts.addAll(List.of(declaring));
      return this;
    }

    /**
     * Sets the key that signs every stored text, and is accepted on loading.
     *
     * @param secret at least 32 random bytes, for HMAC-SHA256
     * @return this builder
     * @throws IllegalArgumentException if the key is too short
     */
    @CanIgnoreReturnValue
    public Builder signedWith(SecretKey secret) {
      key = Signer.Key.of(Objects.requireNonNull(secret, "secret"));
      return this;
    }

    /**
     * Accepts text that was signed with another key, so that keys can be rotated. The next pause of
     * such a flow is signed with the key of {@link #signedWith}.
     *
     * @param secret an earlier key, or one that other servers are about to sign with
     * @return this builder
     * @throws IllegalArgumentException if the key is too short
     */
    @CanIgnoreReturnValue
    public Builder alsoAccepts(SecretKey secret) {
      olderKeys.add(Signer.Key.of(Objects.requireNonNull(secret, "secret")));
      return this;
    }

    /**
     * Says how to load pauses that older code stored.
     *
     * @param added the migrations, oldest first
     * @return this builder
     */
    @CanIgnoreReturnValue
    public Builder migrate(Migration... added) {
      migrations.addAll(List.of(added));
      return this;
    }

    /**
     * Limits the size of a stored text. A larger one is refused, when storing and when loading.
     *
     * @param bytes the most bytes of UTF-8; by default 1,048,576
     * @return this builder
     * @throws IllegalArgumentException if the number is not positive
     */
    @CanIgnoreReturnValue
    public Builder maxBytes(int bytes) {
      limits = new Limits(within("maxBytes", bytes, Integer.MAX_VALUE), limits.maxDepth());
      return this;
    }

    /**
     * Limits how deep stored values nest. A list of records has depth 2. Calls do not count.
     *
     * @param levels the greatest depth; by default 100
     * @return this builder
     * @throws IllegalArgumentException if the number is not between 1 and 200
     */
    @CanIgnoreReturnValue
    public Builder maxDepth(int levels) {
      limits = new Limits(limits.maxBytes(), within("maxDepth", levels, Limits.DEEPEST));
      return this;
    }

    private static int within(String setting, int value, int most) {
      if (value < 1 || value > most) {
        throw new IllegalArgumentException(
            "%s must be between 1 and %d, but is %d.".formatted(setting, most, value));
      }
      return value;
    }

    /**
     * Makes the {@code Flows}.
     *
     * @return an immutable object, which later changes to this builder leave alone
     * @throws IllegalStateException if no key was given
     * @throws IllegalArgumentException if a type cannot be stored, or a migration is about a type
     *     or a name that is not registered
     */
    @CheckReturnValue
    public Flows build() {
      if (key == null) {
        throw new IllegalStateException(
            "Stored text must be signed. Call signedWith(...) with a key of 32 random bytes.");
      }
      return new Flows(this);
    }

    /** Names what is registered so far. */
    @Override
    public String toString() {
      return "builder of flows with " + constants.keySet() + " and " + types.keySet();
    }
  }
}
