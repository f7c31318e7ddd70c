package dev.segno.durable.jdbc;

import dev.segno.durable.jdbc.FlowRow.Cancellation;
import dev.segno.durable.jdbc.FlowRow.Progress;
import dev.segno.durable.jdbc.FlowStatus.State;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes the rows of flows.
 *
 * <p>A row and its new wake-up are written by a single statement. So they commit together, and a
 * worker that freezes or loses its network never holds a lock, as it could inside a transaction of
 * two statements. That is why this class, and not db-scheduler's client, inserts the wake-up.
 */
final class FlowTable {
  private static final String COLUMNS =
      "revision, changed_at, state, pause_number, effect, pause, progress, failures, due_at,"
          + " answer, cancellation, wake_up, wake_at, result, reason";
  private static final String SELECT = "select id, " + COLUMNS + " from segno_flows where ";
  private static final String INSERT =
      "insert into segno_flows (%s, id) values (%s, ?)"
          .formatted(COLUMNS, COLUMNS.replaceAll("\\w+", "?"));
  private static final String UPDATE =
      "update segno_flows set "
          + COLUMNS.replaceAll("\\w+", "$0 = ?")
          + " where id = ? and revision = ?";
  private static final String ADD_WAKE_UP =
      ("insert into %s (task_name, task_instance, execution_time, picked, version)"
              + " select '%s', wake_up, wake_at, false, 1 from ")
          .formatted(WakeUp.TABLE, WakeUp.TASK);
  private static final String REMOVE_WAKE_UP =
      "delete from %s where task_name = '%s' and task_instance = ? and not picked"
          .formatted(WakeUp.TABLE, WakeUp.TASK);

  private final Database database;

  FlowTable(Database database) {
    this.database = database;
  }

  Optional<FlowRow> find(String id) {
    return database.query(SELECT + "id = ?", FlowTable::read, id).stream().findAny();
  }

  List<FlowRow> list(State state, String afterId, int limit) {
    String sql = SELECT + "state = ? and id > ? order by id limit ?";
    return database.query(sql, FlowTable::read, state, afterId, limit);
  }

  /** Gives false, and changes nothing, if the id is taken. */
  boolean insert(FlowRow row) {
    return write(INSERT, row.wakeUp != null, values(row));
  }

  /** Gives false, and changes nothing, if the table no longer holds {@code before}. */
  boolean replace(FlowRow before, FlowRow after) {
    @Nullable Object[] values = values(after);
    @Nullable Object[] arguments = Arrays.copyOf(values, values.length + 1);
    arguments[values.length] = before.revision;
    return write(UPDATE, hasNewWakeUp(before, after), arguments);
  }

  /** Gives false, and changes nothing, if the table no longer holds {@code row}. */
  boolean delete(FlowRow row) {
    String sql = "delete from segno_flows where id = ? and revision = ?";
    return database.change(sql, row.id, row.revision) == 1;
  }

  /** Only tidies up: a wake-up that no row names does nothing when it fires. */
  void removeIdle(WakeUp wakeUp) {
    database.change(REMOVE_WAKE_UP, wakeUp.name());
  }

  static boolean hasNewWakeUp(FlowRow before, FlowRow after) {
    return after.wakeUp != null && !before.isWokenBy(after.wakeUp.name());
  }

  private boolean write(String change, boolean addsWakeUp, @Nullable Object[] arguments) {
    return database.change(addsWakeUp ? withWakeUp(change) : change, arguments) == 1;
  }

  private String withWakeUp(String change) {
    return database.isPostgres
        ? "with changed as (" + change + " returning wake_up, wake_at) " + ADD_WAKE_UP + "changed"
        : ADD_WAKE_UP + "final table (" + change + ")";
  }

  /** The values of {@link #COLUMNS}, and then the id. */
  private static @Nullable Object[] values(FlowRow row) {
    return new @Nullable Object[] {
      row.revision,
      row.changedAt,
      row.state,
      row.pauseNumber,
      row.effect,
      row.pause,
      row.progress,
      row.failures,
      row.dueAt,
      row.answer,
      row.cancellation,
      row.wakeUp == null ? null : row.wakeUp.name(),
      row.wakeUp == null ? null : row.wakeUp.at(),
      row.result,
      row.reason,
      row.id
    };
  }

  private static FlowRow read(ResultSet columns) throws SQLException {
    FlowRow row = new FlowRow(columns.getString("id"));
    row.revision = columns.getLong("revision");
    row.changedAt = Objects.requireNonNull(instant(columns, "changed_at"));
    row.state = State.valueOf(columns.getString("state"));
    row.pauseNumber = columns.getLong("pause_number");
    row.effect = columns.getString("effect");
    row.pause = columns.getString("pause");
    row.progress = Progress.valueOf(columns.getString("progress"));
    row.failures = columns.getInt("failures");
    row.dueAt = instant(columns, "due_at");
    row.answer = columns.getString("answer");
    row.cancellation = Cancellation.valueOf(columns.getString("cancellation"));
    String wakeUp = columns.getString("wake_up");
    if (wakeUp != null) {
      row.wakeUp = new WakeUp(wakeUp, Objects.requireNonNull(instant(columns, "wake_at")));
    }
    row.result = columns.getString("result");
    row.reason = columns.getString("reason");
    return row;
  }

  private static @Nullable Instant instant(ResultSet columns, String name) throws SQLException {
    OffsetDateTime time = columns.getObject(name, OffsetDateTime.class);
    return time == null ? null : time.toInstant();
  }
}
