package dev.segno.examples.approvals;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.pool.HikariPool.PoolInitializationException;
import dev.segno.durable.jdbc.FlowDatabaseException;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.examples.Printable;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.slf4j.LoggerFactory;

/** Expense claims that wait for days in a database. {@link Expense} has the flow. */
public final class Approvals {
  private static final List<String> DEMONSTRATION_IDS = List.of("demo-a", "demo-b", "demo-c");
  private static final List<String> DEMONSTRATION =
      List.of(
          "submit demo-a 900",
          "submit demo-b 40",
          "submit demo-c 75",
          "approve demo-a:2",
          "approve demo-a:2",
          "restart",
          "approve demo-a:3",
          "refuse demo-b:2",
          "cancel demo-c");

  private Approvals() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    List<String> urls = new ArrayList<>(List.of(args));
    boolean readsCommands = urls.remove("-");
    if (urls.size() > 1 || !urls.stream().allMatch(Approvals::hasDriver)) {
      refuse("usage: ./example approvals [jdbc:postgresql://HOST/DATABASE?user=NAME] [-]");
    }
    quieten("com.github.kagkarlsson");
    quieten("com.zaxxer.hikari");
    try {
      if (urls.isEmpty()) {
        runEmbedded(readsCommands);
      } else {
        HikariConfig config = new HikariConfig();
        config.setJdbcUrl(urls.get(0));
        try (HikariDataSource pool = new HikariDataSource(config)) {
          run(builder -> builder.open(pool), readsCommands);
        }
      }
    } catch (FlowDatabaseException | PoolInitializationException failure) {
      refuse("approvals: " + Printable.of(failure.getMessage()));
    }
  }

  /** Typed claims are kept for the next run. The demonstration leaves nothing behind. */
  private static void runEmbedded(boolean readsCommands) throws IOException, InterruptedException {
    if (readsCommands) {
      Path file = Path.of(System.getProperty("segno.home", "."), "examples/target/approvals");
      System.err.println("The claims are kept in " + file + ".mv.db");
      run(builder -> builder.openEmbedded(file), true);
      return;
    }
    Path folder = Files.createTempDirectory("approvals");
    try {
      run(builder -> builder.openEmbedded(folder.resolve("flows")), false);
    } finally {
      Files.deleteIfExists(folder.resolve("flows.mv.db"));
      Files.deleteIfExists(folder.resolve("flows.trace.db"));
      Files.delete(folder);
    }
  }

  private static void run(Function<FlowRunner.Builder, FlowRunner> opener, boolean readsCommands)
      throws IOException, InterruptedException {
    try (Desk desk = new Desk(opener)) {
      if (readsCommands) {
        readCommands(desk);
      } else {
        demonstrate(desk);
      }
    }
  }

  private static void readCommands(Desk desk) throws IOException, InterruptedException {
    System.err.println("The commands are: " + Desk.COMMANDS + ". Ctrl-D ends.");
    var in = new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      if (!line.isBlank()) {
        desk.carryOut(line);
      }
    }
  }

  private static void demonstrate(Desk desk) throws InterruptedException {
    // A demonstration that was killed may have left its claims in a shared database.
    desk.delete(DEMONSTRATION_IDS);
    for (String command : DEMONSTRATION) {
      System.out.println("> " + command);
      desk.carryOut(command);
    }
    desk.delete(DEMONSTRATION_IDS);
  }

  private static boolean hasDriver(String url) {
    try {
      return DriverManager.getDriver(url) != null;
    } catch (SQLException noDriver) {
      return false;
    }
  }

  private static void quieten(String library) {
    ((Logger) LoggerFactory.getLogger(library)).setLevel(Level.WARN);
  }

  private static void refuse(String reason) {
    System.err.println(reason);
    System.exit(2);
  }
}
