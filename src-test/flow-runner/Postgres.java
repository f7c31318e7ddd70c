import static java.nio.charset.StandardCharsets.UTF_8;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.segno.durable.Flows;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import javax.crypto.spec.SecretKeySpec;
import javax.sql.DataSource;

/** The private server that .ci/with-postgres has started. */
final class Postgres {
  static final Flows FLOWS =
      Flows.builder()
          .signedWith(
              new SecretKeySpec(
                  "the key of the opt-in runner checks".getBytes(UTF_8), "HmacSHA256"))
          .build();

  private Postgres() {}

  static HikariDataSource pool(int connections) {
    HikariConfig config = new HikariConfig();
    config.setJdbcUrl(System.getenv("SEGNO_POSTGRES_URL"));
    config.setMaximumPoolSize(connections);
    return new HikariDataSource(config);
  }

  /** Runs a statement, and gives the first column of its rows, if it has any. */
  static List<String> run(DataSource pool, String sql, Object... arguments) throws SQLException {
    try (Connection connection = pool.getConnection();
        PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int at = 0; at < arguments.length; at++) {
        statement.setObject(at + 1, arguments[at]);
      }
      List<String> values = new ArrayList<>();
      if (statement.execute()) {
        try (ResultSet rows = statement.getResultSet()) {
          while (rows.next()) {
            values.add(rows.getString(1));
          }
        }
      }
      return values;
    }
  }
}
