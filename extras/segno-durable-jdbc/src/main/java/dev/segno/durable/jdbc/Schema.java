package dev.segno.durable.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.sql.Statement;
import java.util.List;
import java.util.Objects;

/** Creates the runner's tables where they are missing, and refuses a database that is not safe. */
final class Schema {
  private static final int VERSION = 1;

  /** "segno" in ASCII, as the key of an advisory lock. */
  private static final long CREATION_LOCK = 0x7365676e6fL;

  private Schema() {}

  static void prepare(Database database) {
    if (!database.isPostgres) {
      requireImmediateWrites(database);
    }
    if (!hasTables(database)) {
      create(database);
    }
    List<Integer> found = database.query("select version from segno_version", row -> row.getInt(1));
    if (!found.equals(List.of(VERSION))) {
      throw new FlowDatabaseException(
          ("The table segno_version holds %s, but this release of Segno knows version %d of the"
                  + " tables. Use the release that made them, or a later one.")
              .formatted(found, VERSION),
          null);
    }
  }

  private static void requireImmediateWrites(Database database) {
    String delays =
        "select setting_value from information_schema.settings where setting_name = 'WRITE_DELAY'"
            + " and setting_value <> '0' and database_path() is not null";
    if (!database.query(delays, row -> row.getString(1)).isEmpty()) {
      throw new FlowDatabaseException(
          "This H2 database delays its writes, so a crash would lose flows that were committed."
              + " Add ;WRITE_DELAY=0 to its URL.",
          null);
    }
  }

  /** Asking first lets a role that may not create tables use those that an administrator made. */
  private static boolean hasTables(Database database) {
    String sql =
        database.isPostgres
            ? "select 1 where to_regclass('segno_version') is not null"
            : "select 1 from information_schema.tables"
                + " where lower(table_name) = 'segno_version' and table_schema = current_schema";
    return !database.query(sql, row -> true).isEmpty();
  }

  /**
   * Workers that start together take turns. PostgreSQL runs the statements of one string as one
   * transaction, which holds the lock to its end. Users of an embedded H2 share this JVM.
   */
  private static synchronized void create(Database database) {
    String lock = database.isPostgres ? "select pg_advisory_xact_lock(" + CREATION_LOCK + ");" : "";
    database.use(
        connection -> {
          try (Statement statement = connection.createStatement()) {
            return statement.execute(lock + script());
          }
        });
  }

  private static String script() {
    String name = "tables-" + VERSION + ".sql";
    try (InputStream in = Objects.requireNonNull(Schema.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
