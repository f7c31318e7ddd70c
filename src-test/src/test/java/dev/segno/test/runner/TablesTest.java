package dev.segno.test.runner;

import static dev.segno.durable.jdbc.FlowStatus.State.CANCELLED;
import static dev.segno.test.runner.Samples.ASK;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.durable.jdbc.FlowDatabaseException;
import dev.segno.durable.jdbc.FlowRunner;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TablesTest extends RunnerFixture {
  /** The sample was written by release 0.2.0. Never edit it: add one for each new version. */
  @Test
  void theFlowsOfVersionOneGoOn() throws IOException {
    database.execute(Files.readString(Path.of("src/test/resources/runner/version-1.sql")));
    open(usual().threads(0));
    assertThat(status("done").result()).isEqualTo(6);
    assertThat(status("failed").reason()).hasValue("java.lang.IllegalStateException: wrong: guess");
    assertThat(status("cancelled").state()).isEqualTo(CANCELLED);
    assertThat(status("waiting").argument()).isEqualTo("last name");
    assertThat(runner.answer("waiting:2", ASK, "two")).isTrue();

    pass(Duration.ofDays(40));
    reopen(usual(FLOWS.toBuilder().types(Samples.Receipt.class).build()));
    assertThat(resultOf("waiting")).isEqualTo("one two");
    assertThat(resultOf("answered")).isEqualTo("yes");
    assertThat(resultOf("timing-out")).asString().contains("had no answer");
    assertThat(resultOf("sleeping")).isEqualTo("awake");
    assertThat(resultOf("alarm")).isEqualTo("awake");
    assertThat(resultOf("queued")).isEqualTo(12);
    assertThat(resultOf("crashed")).isEqualTo(12);
    assertThat(resultOf("retrying")).isEqualTo(2);
    assertThat(resultOf("parked")).isEqualTo(8);
    await("cancelling", CANCELLED);
    assertThat(calls)
        .contains("crashed:2 2", "cancelling:3 release seat 42")
        .doesNotContain("crashed:1 1", "parked:1 4");
    awaitNoWakeUps();
  }

  @Test
  void runnersThatOpenTogetherCreateTheTablesOnce() throws Exception {
    Together.call(4, n -> usual().threads(0).open(database.pool)).forEach(FlowRunner::close);
    assertThat(database.column("select version from segno_version")).containsExactly("1");
  }

  @Test
  void tablesOfALaterVersionAreRefused() {
    open(usual().threads(0));
    database.execute("update segno_version set version = 99");
    assertThatThrownBy(() -> open(usual()))
        .isInstanceOf(FlowDatabaseException.class)
        .hasMessageContaining("holds [99]");
  }

  @Test
  void anH2FileThatDelaysItsWritesIsRefused(@TempDir Path folder) {
    JdbcDataSource file = new JdbcDataSource();
    file.setURL("jdbc:h2:" + folder.resolve("flows"));
    assertThatThrownBy(() -> open(usual(), file))
        .isInstanceOf(FlowDatabaseException.class)
        .hasMessageContaining("WRITE_DELAY=0");
  }

  @Test
  void anEmbeddedDatabaseOutlastsAnInterruptedCallerAndARestart(@TempDir Path folder) {
    Path file = folder.resolve("new folder/flows");
    try (FlowRunner first = usual().threads(0).openEmbedded(file)) {
      first.start("q", ASK.perform("text"));
      Thread.currentThread().interrupt();
      try {
        first.answer("q:1", ASK, "kept");
      } finally {
        assertThat(Thread.interrupted()).isTrue();
      }
      first.start("other", Expr.unit());
    }
    try (FlowRunner second = usual().openEmbedded(file)) {
      runner = second;
      assertThat(resultOf("q")).isEqualTo("kept");
    }
  }

  @Test
  void theManualDescribesEveryColumn() throws IOException {
    open(usual().threads(0));
    List<String> columns =
        database.column(
            "select lower(column_name) from information_schema.columns"
                + " where lower(table_name) = 'segno_flows' and table_schema = current_schema");
    assertThat(columns).isNotEmpty();
    assertThat(Files.readString(Path.of("../docs/flow-runner.md")))
        .contains(columns.stream().map(name -> "`" + name + "`").toList());
  }
}
