package dev.segno.durable.jdbc;

import com.github.kagkarlsson.scheduler.jdbc.DefaultJdbcCustomization;
import com.github.kagkarlsson.scheduler.jdbc.JdbcCustomization;
import com.github.kagkarlsson.scheduler.jdbc.PostgreSqlJdbcCustomization;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.h2.jdbcx.JdbcConnectionPool;
import org.jspecify.annotations.Nullable;

/** A pool of connections to PostgreSQL or H2, on which each statement commits by itself. */
final class Database implements AutoCloseable {
  interface Work<T> {
    T on(Connection connection) throws SQLException;
  }

  interface RowReader<T> {
    T read(ResultSet row) throws SQLException;
  }

  private static final String DUPLICATE_KEY = "23505";
  private static final String CONCURRENT_CHANGE = "40001";

  final DataSource source;
  final boolean isPostgres;
  private final Runnable release;

  private Database(DataSource source, Runnable release) {
    this.source = source;
    this.release = release;
    String product = use(connection -> connection.getMetaData().getDatabaseProductName());
    isPostgres = product.equals("PostgreSQL");
    if (!isPostgres && !product.equals("H2")) {
      throw new FlowDatabaseException(
          "The flow runner works on PostgreSQL and H2, but this database is " + product + ".",
          null);
    }
  }

  /** A database whose pool belongs to the user, and so stays open. */
  static Database borrowed(DataSource source) {
    return new Database(source, () -> {});
  }

  /** The only code that names a class of H2, so that users of PostgreSQL can leave that jar out. */
  static final class Embedded {
    private Embedded() {}

    static Database open(Path file, int connections) {
      // With "retry:", an interrupt of one caller does not close the file for all of them. H2's own
      // shutdown hook would close the file before a hook of the user's has closed the runner.
      String url = "jdbc:h2:retry:" + file + ";WRITE_DELAY=0;DB_CLOSE_ON_EXIT=FALSE";
      JdbcConnectionPool pool = JdbcConnectionPool.create(url, "", "");
      pool.setMaxConnections(connections);
      return new Database(pool, pool::dispose);
    }
  }

  JdbcCustomization schedulerDialect() {
    return isPostgres
        ? new PostgreSqlJdbcCustomization(false, false)
        : new DefaultJdbcCustomization(false);
  }

  /** Gives the number of rows changed, which is 0 if another writer got to the row or key first. */
  int change(String sql, @Nullable Object... arguments) {
    try {
      return use(
          connection -> {
            try (PreparedStatement statement = connection.prepareStatement(sql)) {
              bind(statement, arguments);
              return statement.executeUpdate();
            }
          });
    } catch (FlowDatabaseException failure) {
      if (failure.getCause() instanceof SQLException cause
          && (DUPLICATE_KEY.equals(cause.getSQLState())
              || CONCURRENT_CHANGE.equals(cause.getSQLState()))) {
        return 0;
      }
      throw failure;
    }
  }

  <T> List<T> query(String sql, RowReader<T> reader, Object... arguments) {
    return use(
        connection -> {
          try (PreparedStatement statement = connection.prepareStatement(sql)) {
            bind(statement, arguments);
            try (ResultSet rows = statement.executeQuery()) {
              List<T> all = new ArrayList<>();
              while (rows.next()) {
                all.add(reader.read(rows));
              }
              return all;
            }
          }
        });
  }

  /** Lends a connection in auto-commit mode, whatever mode the pool gives it in. */
  <T> T use(Work<T> work) {
    // H2 would swallow a caller's pending interrupt, and some pools would refuse the caller.
    boolean wasInterrupted = Thread.interrupted();
    try (Connection connection = source.getConnection()) {
      if (connection.getAutoCommit()) {
        return work.on(connection);
      }
      connection.setAutoCommit(true);
      try {
        return work.on(connection);
      } finally {
        if (!connection.isClosed()) {
          connection.setAutoCommit(false);
        }
      }
    } catch (SQLException failure) {
      throw new FlowDatabaseException(
          "The database of the flow runner failed: " + Texts.reasonOf(failure), failure);
    } finally {
      if (wasInterrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static void bind(PreparedStatement statement, @Nullable Object[] arguments)
      throws SQLException {
    for (int at = 0; at < arguments.length; at++) {
      Object argument = arguments[at];
      if (argument instanceof Instant instant) {
        statement.setObject(at + 1, instant.atOffset(ZoneOffset.UTC));
      } else if (argument instanceof Enum<?> constant) {
        statement.setString(at + 1, constant.name());
      } else {
        statement.setObject(at + 1, argument);
      }
    }
  }

  @Override
  public void close() {
    release.run();
  }
}
