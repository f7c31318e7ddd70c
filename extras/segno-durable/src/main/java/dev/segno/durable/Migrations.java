package dev.segno.durable;

import dev.segno.durable.Migration.Subject;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** All the migrations of one {@link Flows}, joined by what they are about. */
final class Migrations {
  private record Key(Subject subject, String name) {}

  private final Map<Key, Migration> joined = new HashMap<>();
  private final Map<Key, String> renamed = new HashMap<>();

  Migrations(List<Migration> all) {
    for (Migration migration : all) {
      joined.merge(new Key(migration.subject, migration.name), migration, Migration::and);
      for (String former : migration.formerNames()) {
        String other = renamed.put(new Key(migration.subject, former), migration.name);
        if (other != null && !other.equals(migration.name)) {
          throw new IllegalArgumentException(
              "Both '%s' and '%s' are said to be formerly '%s'. Keep one of the two migrations."
                  .formatted(other, migration.name, former));
        }
      }
    }
  }

  Collection<Migration> all() {
    return joined.values();
  }

  /** The migration of one flow, type or name, which may have no edits. */
  Migration of(Subject subject, String name) {
    Migration found = joined.get(new Key(subject, name));
    return found != null ? found : Migration.of(subject, name);
  }

  /** Today's name for a stored one. A name that is in use today keeps its meaning. */
  String nameNow(Subject subject, String stored, Predicate<String> isInUse) {
    String now = renamed.isEmpty() ? null : renamed.get(new Key(subject, stored));
    return now == null || isInUse.test(stored) ? stored : now;
  }
}
