import com.zaxxer.hikari.HikariDataSource;
import dev.dbos.transact.DBOS;
import dev.dbos.transact.config.DBOSConfig;
import dev.dbos.transact.workflow.Workflow;
import dev.dbos.transact.workflow.WorkflowHandle;
import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.durable.jdbc.FlowStatus;
import dev.segno.effect.Effect;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * Measures the steps per second of the flow runner and of DBOS, in turns, on one PostgreSQL. Each
 * has a pool of ten connections, which is DBOS's own default, and otherwise its default settings. A
 * round lasts from the first start until the last result has been read and checked.
 */
public final class Steps {
  private static final Effect<Integer, Integer> DOUBLE = Effect.named("double");
  private static final int CONNECTIONS = 10;
  private static final int WARM_UPS = 2;
  private static final int ROUNDS = 7;

  private interface Engine {
    List<Object> run(int flows, int steps) throws Exception;
  }

  public interface Sums {
    int sum(int steps);
  }

  public record DbosSums(DBOS dbos) implements Sums {
    @Override
    @Workflow
    public int sum(int steps) {
      int sum = 0;
      for (int n = 1; n <= steps; n++) {
        int argument = n;
        sum += dbos.runStep(() -> 2 * argument, "double");
      }
      return sum;
    }
  }

  private Steps() {}

  @Durable("sum")
  static Expr<Integer> sum(int steps) {
    int sum = 0;
    for (int n = 1; n <= steps; n++) {
      int doubled = DOUBLE.perform(n).await();
      sum += doubled;
    }
    return Expr.of(sum);
  }

  public static void main(String[] args) throws Exception {
    BlockingQueue<FlowStatus> ends = new LinkedBlockingQueue<>();
    try (HikariDataSource ours = Postgres.pool(CONNECTIONS);
        HikariDataSource theirs = Postgres.pool(CONNECTIONS);
        FlowRunner runner =
            FlowRunner.builder(Postgres.FLOWS)
                .step(DOUBLE, (key, n) -> 2 * n)
                .listener(ends::add)
                .open(ours);
        // With no key for Conductor and no admin server, DBOS connects to the database alone.
        DBOS dbos = new DBOS(DBOSConfig.defaults("steps").withDataSource(theirs))) {
      Sums sums = dbos.registerProxy(Sums.class, new DbosSums(dbos));
      dbos.launch();
      Engine segno = (flows, steps) -> runSegno(runner, ends, flows, steps);
      Engine peer = (flows, steps) -> runDbos(dbos, sums, flows, steps);
      System.out.println("PostgreSQL " + Postgres.run(ours, "show server_version").get(0));
      System.out.println("flows  Segno steps/s  DBOS steps/s  ratio (lowest to highest)");
      compare(segno, peer, 100, 50);
      compare(segno, peer, 1, 1_000);
    }
  }

  private static List<Object> runSegno(
      FlowRunner runner, BlockingQueue<FlowStatus> ends, int flows, int steps)
      throws InterruptedException {
    for (int n = 0; n < flows; n++) {
      runner.start(UUID.randomUUID().toString(), sum(steps));
    }
    List<Object> results = new ArrayList<>();
    for (int n = 0; n < flows; n++) {
      results.add(ends.take().result());
    }
    return results;
  }

  private static List<Object> runDbos(DBOS dbos, Sums sums, int flows, int steps) {
    List<WorkflowHandle<Integer, RuntimeException>> handles = new ArrayList<>();
    for (int n = 0; n < flows; n++) {
      handles.add(dbos.startWorkflow(() -> sums.sum(steps)));
    }
    return handles.stream().<Object>map(WorkflowHandle::getResult).toList();
  }

  /** Prints medians. The order alternates, so that a drift of the machine favours neither. */
  private static void compare(Engine segno, Engine dbos, int flows, int steps) throws Exception {
    for (int round = 0; round < WARM_UPS; round++) {
      rate(segno, flows, steps);
      rate(dbos, flows, steps);
    }
    double[] ours = new double[ROUNDS];
    double[] theirs = new double[ROUNDS];
    double[] ratios = new double[ROUNDS];
    for (int round = 0; round < ROUNDS; round++) {
      if (round % 2 == 0) {
        theirs[round] = rate(dbos, flows, steps);
        ours[round] = rate(segno, flows, steps);
      } else {
        ours[round] = rate(segno, flows, steps);
        theirs[round] = rate(dbos, flows, steps);
      }
      ratios[round] = ours[round] / theirs[round];
    }
    List.of(ours, theirs, ratios).forEach(Arrays::sort);
    int middle = ROUNDS / 2;
    System.out.printf(
        "%5d  %13.0f  %12.0f  %.2f (%.2f to %.2f)%s%n",
        flows,
        ours[middle],
        theirs[middle],
        ratios[middle],
        ratios[0],
        ratios[ROUNDS - 1],
        ratios[middle] < 1 ? "  MISSED" : "");
  }

  private static double rate(Engine engine, int flows, int steps) throws Exception {
    long start = System.nanoTime();
    List<Object> results = engine.run(flows, steps);
    if (results.size() != flows
        || !results.stream().allMatch(it -> it.equals(steps * (steps + 1)))) {
      throw new IllegalStateException("Wrong results: " + results);
    }
    return 1e9 * flows * steps / (System.nanoTime() - start);
  }
}
