package dev.segno.durable;

import dev.segno.Fn;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Applies a migration to stored values. A function of it runs only if its result is needed. */
final class MigratedValues implements Migration.Editor<MigratedValues.Member> {
  /** A value that is computed once, so that a migration and the flow see the same object. */
  static final class Member {
    private @Nullable Supplier<?> computation;
    private @Nullable Object value;

    private Member(Supplier<?> computation) {
      this.computation = computation;
    }

    @Nullable Object get() {
      if (computation != null) {
        value = computation.get();
        computation = null;
      }
      return value;
    }
  }

  private final ValueReader in;
  private final Migration migration;

  MigratedValues(ValueReader in, Migration migration) {
    this.in = in;
    this.migration = migration;
  }

  /** Locals that several calls can read, and still share. */
  static Json.Node readOnce(Json.Node stored, ValueReader in) {
    Json.Node shared = new Json.Node();
    stored.members.forEach((name, tree) -> shared.with(name, memberOf(tree, in)));
    return shared;
  }

  private static Member memberOf(@Nullable Object tree, ValueReader in) {
    return tree instanceof Member member ? member : new Member(() -> in.read(tree));
  }

  private <A> @Nullable Object call(Fn<A, ?> function, A argument) {
    try {
      return function.apply(argument);
    } catch (Exception failure) {
      throw Refusal.failureOf(migration.toString(), failure);
    }
  }

  Map<String, @Nullable Object> edit(
      Map<String, @Nullable Object> stored, Map<String, DeclaredType> wanted) {
    Map<String, Member> members = new HashMap<>();
    stored.forEach((name, tree) -> members.put(name, memberOf(tree, in)));
    migration.edit(members, wanted, this);
    return new HashMap<>(members);
  }

  @Override
  public Member added(Fn<Migration.Values, ?> compute, Map<String, Member> others) {
    Migration.Values values =
        new Migration.Values(
            (name, type) -> {
              if (!others.containsKey(name)) {
                throw new Refusal(
                    "%s reads %s, which is not stored.".formatted(migration, Refusal.quote(name)));
              }
              return in.read(others.get(name), DeclaredType.of(type));
            });
    return new Member(() -> call(compute, values));
  }

  @Override
  public Member converted(
      Member old, Class<?> from, Fn<Object, ?> conversion, @Nullable DeclaredType wanted) {
    return new Member(
        () -> {
          Object value = old.get();
          boolean fits = wanted != null && in.mismatch(value, wanted) == null;
          return !fits && DeclaredType.boxed(from).isInstance(value)
              ? call(conversion, value)
              : value;
        });
  }
}
