import com.zaxxer.hikari.HikariDataSource;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.durable.jdbc.FlowStatus;
import dev.segno.durable.jdbc.FlowStatus.State;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;

/**
 * Kills and freezes worker processes at random moments while they run flows, and then checks that
 * no flow was lost, finished twice or given a wrong result. A trigger records every commit, so the
 * check does not rely on what the runner reports.
 */
public final class Kills {
  private static final int WORKERS = 4;
  private static final int FLOWS_AT_ONCE = 40;
  private static final String SET_UP =
      """
      create table calls (step text, key text, argument bigint);
      create table mail (question text);
      create table commits (id text, old_state text, state text, old_pause bigint, pause bigint);
      create function record_commit() returns trigger language plpgsql as $$ begin
        insert into commits
          values (new.id, old.state, new.state, old.pause_number, new.pause_number);
        return null;
      end $$;
      create trigger recording after update on segno_flows
        for each row execute function record_commit()
      """;
  private static final String ENDED = " in ('DONE', 'FAILED', 'CANCELLED')";

  private final DataSource pool;
  private final FlowRunner client;
  private final Random random;
  private final List<Worker> workers = new ArrayList<>();
  private final Set<String> cancelled = new HashSet<>();
  private final Set<String> answered = new HashSet<>();
  private final List<String> faults = new ArrayList<>();
  private int started;
  private int kills;
  private int freezes;

  private Kills(DataSource pool, FlowRunner client, long seed) {
    this.pool = pool;
    this.client = client;
    this.random = new Random(seed);
  }

  public static void main(String[] args) throws Exception {
    int blows = args.length > 0 ? Integer.parseInt(args[0]) : 200;
    long seed = args.length > 1 ? Long.parseLong(args[1]) : System.nanoTime();
    System.out.printf("%d kills or freezes of %d workers, seed %d%n", blows, WORKERS, seed);
    boolean isRight;
    try (HikariDataSource pool = Postgres.pool(2);
        FlowRunner client = KilledWorker.builder(pool).threads(0).open(pool)) {
      Postgres.run(pool, SET_UP);
      isRight = new Kills(pool, client, seed).run(blows);
    }
    System.exit(isRight ? 0 : 1);
  }

  private boolean run(int blows) throws Exception {
    // A frozen worker would not see its standard input end.
    Runtime.getRuntime().addShutdownHook(new Thread(() -> workers.forEach(Worker::kill)));
    for (int n = 0; n < WORKERS; n++) {
      workers.add(new Worker());
    }
    while (kills + freezes < blows) {
      startAndCancelFlows();
      serve(random.nextInt(1_200));
      strike(random.nextInt(WORKERS));
    }
    long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(3);
    while (unfinished() + count("segno_wake_ups") > 0 && System.nanoTime() - deadline < 0) {
      serve(100);
    }
    workers.forEach(Worker::kill);
    return report();
  }

  private void startAndCancelFlows() throws SQLException {
    for (long live = unfinished(); live < FLOWS_AT_ONCE; live++) {
      client.start("flow" + started, KilledWorker.flow(started));
      started++;
    }
    String victim = "flow" + (started - 1 - random.nextInt(FLOWS_AT_ONCE));
    if (random.nextInt(5) == 0 && client.cancel(victim)) {
      cancelled.add(victim);
    }
  }

  /** Answers each question rightly and then wrongly, and thaws the workers whose time is up. */
  private void serve(int millis) throws Exception {
    for (String mail : Postgres.run(pool, "delete from mail returning question")) {
      String key = mail.split(" ")[1];
      long answer = KilledWorker.answerTo(Long.parseLong(mail.split(" ")[0]));
      if ((client.answer(key, KilledWorker.ASK, answer) && !answered.add(key))
          || client.answer(key, KilledWorker.ASK, answer + 1)) {
        faults.add(key + " took two answers");
      }
    }
    for (Worker worker : workers) {
      worker.thawIfDue();
    }
    Thread.sleep(millis);
  }

  /** Only a worker that is running flows counts, and not one that is starting or is frozen. */
  private void strike(int index) throws Exception {
    Worker worker = workers.get(index);
    if (!worker.process.isAlive()) {
      throw new IllegalStateException(
          "A worker has ended by itself, with status " + worker.process.exitValue() + ".");
    }
    String own = "segno_wake_ups where picked_by like '" + worker.process.pid() + "@%'";
    if (worker.isFrozen || count(own) == 0) {
      return;
    }
    if (random.nextBoolean()) {
      worker.kill();
      workers.set(index, new Worker());
      kills++;
    } else {
      worker.freeze(random.nextLong(3 * KilledWorker.TAKEOVER.toNanos()));
      freezes++;
    }
  }

  private boolean report() throws SQLException {
    for (int seed = 0; seed < started; seed++) {
      String id = "flow" + seed;
      FlowStatus status = client.status(id).orElse(null);
      if (status == null || !isRight(status, seed)) {
        faults.add(id + " is lost or wrong: " + status);
      }
    }
    expectNone(
        "did not finish exactly once",
        "select f.id from segno_flows f left join commits c on c.id = f.id and c.state"
            + ENDED
            + " group by f.id having count(c.id) <> 1");
    expectNone("changed after its end", "select id from commits where old_state" + ENDED);
    expectNone(
        "skipped or repeated a pause",
        "select id from commits where pause - old_pause not in (0, 1)");
    expectNone(
        "was a key of two different calls",
        "select key from calls group by key having count(distinct (step, argument)) > 1");
    expectNone(
        "did not run its finally block under one key",
        "select id from segno_flows left join calls on step = 'close' and id = 'flow' || argument"
            + " group by id having count(distinct key) <> 1");
    expectNone("is a wake-up left over", "select task_instance from segno_wake_ups");
    long steps = count("(select distinct key from calls) keys");
    System.out.printf("%d kills and %d freezes%n", kills, freezes);
    System.out.printf(
        "%d flows, of which %d were cancelled; %d answers; %d steps, and %d repeats of a step%n",
        started,
        count("segno_flows where state = 'CANCELLED'"),
        answered.size(),
        steps,
        count("calls") - steps);
    faults.forEach(System.out::println);
    System.out.println(faults.size() + " faults");
    return faults.isEmpty();
  }

  private boolean isRight(FlowStatus status, long seed) {
    return status.state() == State.DONE
        ? status.result().equals(KilledWorker.expected(seed))
        : status.state() == State.CANCELLED && cancelled.contains(status.id());
  }

  private void expectNone(String fault, String sql) throws SQLException {
    Postgres.run(pool, sql).forEach(culprit -> faults.add(culprit + " " + fault));
  }

  private long unfinished() throws SQLException {
    return count("segno_flows where state not" + ENDED);
  }

  private long count(String rows) throws SQLException {
    return Long.parseLong(Postgres.run(pool, "select count(*) from " + rows).get(0));
  }

  private static final class Worker {
    final Process process =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                "KilledWorker")
            .redirectOutput(ProcessBuilder.Redirect.INHERIT)
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    boolean isFrozen;
    private long thawAt;

    Worker() throws IOException {}

    void kill() {
      process.destroyForcibly();
    }

    void freeze(long nanos) throws IOException, InterruptedException {
      signal("STOP");
      isFrozen = true;
      thawAt = System.nanoTime() + nanos;
    }

    void thawIfDue() throws IOException, InterruptedException {
      if (isFrozen && System.nanoTime() - thawAt > 0) {
        signal("CONT");
        isFrozen = false;
      }
    }

    private void signal(String name) throws IOException, InterruptedException {
      String command = "kill -" + name + " " + process.pid();
      if (new ProcessBuilder("sh", "-c", command).start().waitFor() != 0) {
        throw new IOException("A worker did not take the signal " + name + ".");
      }
    }
  }
}
