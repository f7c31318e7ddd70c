package dev.segno.test.runner;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import javax.sql.DataSource;

/** An empty database: a schema of the PostgreSQL at SEGNO_POSTGRES_URL, or else H2 in memory. */
final class TestDatabase implements AutoCloseable {
  private static final String POSTGRES = System.getenv("SEGNO_POSTGRES_URL");

  private final String name = "segno_test_" + UUID.randomUUID().toString().replace("-", "");
  private final List<HikariDataSource> pools = new ArrayList<>();

  final String url =
      POSTGRES == null
          ? "jdbc:h2:mem:" + name + ";DB_CLOSE_DELAY=-1"
          : POSTGRES + (POSTGRES.contains("?") ? "&" : "?") + "currentSchema=" + name;
  final DataSource pool = pool(config -> {});

  TestDatabase() {
    if (POSTGRES != null) {
      execute("create schema " + name);
    }
  }

  DataSource pool(Consumer<HikariConfig> settings) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(url);
    config.setMinimumIdle(0);
    settings.accept(config);
    pools.add(new HikariDataSource(config));
    return pools.get(pools.size() - 1);
  }

  void execute(String sql) {
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException failure) {
      throw new AssertionError(failure);
    }
  }

  /** The first column of a query. */
  List<String> column(String sql) {
    try (Connection connection = pool.getConnection();
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    } catch (SQLException failure) {
      throw new AssertionError(failure);
    }
  }

  @Override
  public void close() {
    execute(POSTGRES == null ? "set db_close_delay 0" : "drop schema " + name + " cascade");
    pools.forEach(HikariDataSource::close);
  }
}
