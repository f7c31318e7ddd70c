package dev.segno.durable;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Fn;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Says how pauses that older code stored are to be read by today's code.
 *
 * <pre>{@code
 * Flows.builder()
 *     .migrate(
 *         Migration.ofFlow("expense").rename("sum", "total").add("reminders", old -> 0),
 *         Migration.ofType("Claim").convert("cents", int.class, cents -> (long) cents));
 * }</pre>
 *
 * <p>An edit applies only where the stored text does not fit the code, so it leaves newer pauses
 * alone and needs no version number. Edits apply in the order in which they were added. A migration
 * is immutable: each method gives a new one.
 */
@CheckReturnValue
public final class Migration {
  enum Subject {
    FLOW("ofFlow"),
    TYPE("ofType"),
    NAME("ofName");

    final String factory;

    Subject(String factory) {
      this.factory = factory;
    }
  }

  /** Carries out edits, on stored values when loading and on their types for the lock file. */
  interface Editor<M> {
    M added(Fn<Values, ?> compute, Map<String, M> others);

    M converted(M old, Class<?> from, Fn<Object, ?> conversion, @Nullable DeclaredType wanted);
  }

  private sealed interface Edit {}

  private record Formerly(String name) implements Edit {}

  private record Rename(String from, String to) implements Edit {}

  private record Add(String name, Fn<Values, ?> compute) implements Edit {}

  private record Convert(String name, Class<?> from, Fn<Object, ?> conversion) implements Edit {}

  /** The pause {@code from} is now {@code to}, which may wait for a call that holds the rest. */
  record Move(String from, String to, @Nullable String callee, @Nullable String inCallee)
      implements Edit {}

  private static final int MAX_LISTED = 20;

  final Subject subject;
  final String name;
  private final List<Edit> edits;

  private Migration(Subject subject, String name, List<Edit> edits) {
    this.subject = subject;
    this.name = Objects.requireNonNull(name, "name");
    this.edits = edits;
  }

  static Migration of(Subject subject, String name) {
    return new Migration(subject, name, List.of());
  }

  /**
   * Starts a migration of the pauses and locals of one {@code @Durable} method.
   *
   * @param name the name in the method's annotation today
   * @return a migration with no edits
   */
  public static Migration ofFlow(String name) {
    return of(Subject.FLOW, name);
  }

  /**
   * Starts a migration of the fields of a registered type, or of the constants of an enum.
   *
   * @param name the name under which the type is registered today
   * @return a migration with no edits
   */
  public static Migration ofType(String name) {
    return of(Subject.TYPE, name);
  }

  /**
   * Starts a migration of an effect or a named constant, which only {@link #formerly} can edit.
   *
   * @param name the name of the effect or the constant today
   * @return a migration with no edits
   */
  public static Migration ofName(String name) {
    return of(Subject.NAME, name);
  }

  /**
   * Accepts an earlier name of the flow, type, effect or constant.
   *
   * @param oldName the name that older pauses hold
   * @return a migration with this edit added
   */
  public Migration formerly(String oldName) {
    return and(new Formerly(Objects.requireNonNull(oldName, "oldName")));
  }

  /**
   * Reads a local, a field or an enum constant from its earlier name.
   *
   * @param from the name that older pauses hold
   * @param to the name that took its place
   * @return a migration with this edit added
   * @throws IllegalStateException if this migration was started by {@link #ofName}
   */
  public Migration rename(String from, String to) {
    require("rename", subject != Subject.NAME);
    return and(new Rename(Objects.requireNonNull(from, "from"), Objects.requireNonNull(to, "to")));
  }

  /**
   * Gives a value to a local or a field that older pauses lack.
   *
   * <pre>{@code
   * Migration migration =
   *     Migration.ofFlow("expense").add("euros", old -> old.get("cents", int.class) / 100);
   * }</pre>
   *
   * @param member the name of the new local or field
   * @param compute makes the value from the other stored values, anew for each load
   * @return a migration with this edit added
   * @throws IllegalStateException if this migration was started by {@link #ofName}
   */
  public Migration add(String member, Fn<Values, ? extends @Nullable Object> compute) {
    require("add", subject != Subject.NAME);
    return and(
        new Add(
            Objects.requireNonNull(member, "member"), Objects.requireNonNull(compute, "compute")));
  }

  /**
   * Converts a local or a field whose type has changed. A value that has today's type is kept.
   *
   * @param <A> the earlier type
   * @param member the name of the local or field
   * @param from the class of the earlier type
   * @param conversion makes today's value from an earlier one, which is never null
   * @return a migration with this edit added
   * @throws IllegalStateException if this migration was started by {@link #ofName}
   */
  public <A> Migration convert(
      String member, Class<A> from, Fn<? super A, ? extends @Nullable Object> conversion) {
    require("convert", subject != Subject.NAME);
    Objects.requireNonNull(conversion, "conversion");
    return and(
        new Convert(
            Objects.requireNonNull(member, "member"),
            Objects.requireNonNull(from, "from"),
            value -> conversion.apply(DeclaredType.cast(from, value))));
  }

  /**
   * Lets a flow that waits at a pause which no longer exists go on from another.
   *
   * @param from the label that older pauses hold, such as {@code agreed=APPROVE}
   * @param to the label of the await that is to receive the answer
   * @return a migration with this edit added
   * @throws IllegalStateException if this migration was not started by {@link #ofFlow}
   */
  public Migration movePause(String from, String to) {
    return move(from, to, null, null);
  }

  /**
   * Follows a pause that was extracted into another {@code @Durable} method. Both methods take the
   * locals that they need from the stored ones.
   *
   * <pre>{@code
   * Migration migration =
   *     Migration.ofFlow("expense")
   *         .extractPause("agreed=APPROVE", "agreed=ask", "ask", "yes=APPROVE");
   * }</pre>
   *
   * @param from the label that older pauses hold
   * @param call the label of the await, in this flow, of the new method
   * @param callee the name in the new method's annotation
   * @param to the label of the await, in the new method, that is to receive the answer
   * @return a migration with this edit added
   * @throws IllegalStateException if this migration was not started by {@link #ofFlow}
   */
  public Migration extractPause(String from, String call, String callee, String to) {
    return move(
        from, call, Objects.requireNonNull(callee, "callee"), Objects.requireNonNull(to, "to"));
  }

  private Migration move(
      String from, String to, @Nullable String callee, @Nullable String inCallee) {
    require("A move of a pause", subject == Subject.FLOW);
    return and(
        new Move(
            Objects.requireNonNull(from, "from"),
            Objects.requireNonNull(to, "to"),
            callee,
            inCallee));
  }

  private void require(String edit, boolean applies) {
    if (!applies) {
      throw new IllegalStateException(
          edit + " does not apply to " + this + ". Start with Migration.ofFlow(...).");
    }
  }

  private Migration and(Edit edit) {
    return and(new Migration(subject, name, List.of(edit)));
  }

  Migration and(Migration later) {
    return new Migration(
        subject, name, Stream.concat(edits.stream(), later.edits.stream()).toList());
  }

  private <E extends Edit> List<E> all(Class<E> kind) {
    return edits.stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  List<String> formerNames() {
    return all(Formerly.class).stream().map(Formerly::name).toList();
  }

  boolean editsMembers() {
    return !edits.isEmpty();
  }

  /** The moves that lead from {@code label} to one of today's labels, or as far as they go. */
  List<Move> movesFrom(String label, Set<String> today) {
    List<Move> taken = new ArrayList<>();
    String reached = label;
    for (Move move : all(Move.class)) {
      if (move.from.equals(reached) && !today.contains(reached)) {
        taken.add(move);
        reached = move.to;
      }
    }
    return taken;
  }

  String constantNow(String stored, Set<String> today) {
    String reached = stored;
    for (Edit edit : edits) {
      if (edit instanceof Rename rename
          && rename.from.equals(reached)
          && !today.contains(reached)) {
        reached = rename.to;
      }
    }
    return reached;
  }

  /** Edits stored locals or fields toward those that today's code wants. */
  <M> void edit(Map<String, M> members, Map<String, DeclaredType> wanted, Editor<M> editor) {
    for (Edit edit : edits) {
      if (edit instanceof Rename rename) {
        // Today's code may use the old name for something new, and that must keep its value.
        boolean isReused = wanted.containsKey(rename.from) && !wanted.containsKey(rename.to);
        if (members.containsKey(rename.from) && !members.containsKey(rename.to) && !isReused) {
          members.put(rename.to, members.remove(rename.from));
        }
      } else if (edit instanceof Add add && !members.containsKey(add.name)) {
        members.put(add.name, editor.added(add.compute, Map.copyOf(members)));
      } else if (edit instanceof Convert convert && members.containsKey(convert.name)) {
        M old = members.get(convert.name);
        members.put(
            convert.name,
            editor.converted(old, convert.from, convert.conversion, wanted.get(convert.name)));
      }
    }
  }

  Refusal missing(String member, Set<String> stored) {
    List<String> names = stored.stream().sorted().limit(MAX_LISTED).map(Refusal::quote).toList();
    return new Refusal(
        ("no value is stored under that name. The stored names are %s%s. Add"
                + " %s.rename(\"oldName\", \"%s\") or .add(\"%4$s\", old -> ...).")
            .formatted(names, stored.size() > MAX_LISTED ? " and more" : "", this, member));
  }

  Refusal retyped(String member, String mismatch) {
    return new Refusal(
        "%s. Add %s.convert(\"%s\", OldType.class, old -> ...).".formatted(mismatch, this, member));
  }

  /** Gives the call that starts this migration, such as {@code Migration.ofFlow("expense")}. */
  @Override
  public String toString() {
    return "Migration." + subject.factory + "(\"" + name + "\")";
  }

  /** The stored locals of one call, or the stored fields of one object, for {@link #add}. */
  public static final class Values {
    private final BiFunction<String, Class<?>, @Nullable Object> reader;

    Values(BiFunction<String, Class<?>, @Nullable Object> reader) {
      this.reader = reader;
    }

    /**
     * Reads a stored value. If there is none of this name and type, the pause is refused.
     *
     * @param <T> the type of the value
     * @param name the name of the local or field, after the edits that come before this one
     * @param type the class of the value, which may be primitive
     * @return the value, which is null if null was stored
     */
    public <T> T get(String name, Class<T> type) {
      return DeclaredType.cast(type, reader.apply(name, type));
    }

    /** Gives a fixed text, because the values may be confidential. */
    @Override
    public String toString() {
      return "stored values";
    }
  }
}
