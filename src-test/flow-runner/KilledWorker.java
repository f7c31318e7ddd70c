import com.zaxxer.hikari.HikariDataSource;
import dev.segno.Expr;
import dev.segno.direct.Durable;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.effect.Effect;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import javax.sql.DataSource;

/** A worker process for {@link Kills}, and the flow that it runs. */
public final class KilledWorker {
  static final Effect<Long, Long> MIX = Effect.named("mix");
  static final Effect<Long, Long> ASK = Effect.named("ask");
  static final Effect<Long, Long> CLOSE = Effect.named("close");
  static final Duration TAKEOVER = Duration.ofMillis(900);

  private static final int ROUNDS = 12;

  private KilledWorker() {}

  /** Each value depends on all earlier ones, so a pause that is skipped or repeated shows. */
  @Durable("killed")
  static Expr<Long> flow(long seed) {
    long value = seed;
    try {
      for (int round = 1; round <= ROUNDS; round++) {
        value = MIX.perform(value).await();
        if (round % 5 == 0) {
          long answer = ASK.perform(value).await();
          value += answer;
          FlowRunner.sleep(Duration.ofMillis(20)).await();
        }
      }
      return Expr.of(value);
    } finally {
      CLOSE.perform(seed).await();
    }
  }

  /** What {@link #flow} returns if every question gets its first answer. */
  static long expected(long seed) {
    long value = seed;
    for (int round = 1; round <= ROUNDS; round++) {
      value = mix(value);
      value += round % 5 == 0 ? answerTo(value) : 0;
    }
    return value;
  }

  static long answerTo(long question) {
    return question >>> 7;
  }

  private static long mix(long value) {
    return value * 6364136223846793005L + 1442695040888963407L;
  }

  static FlowRunner.Builder builder(DataSource pool) {
    return FlowRunner.builder(Postgres.FLOWS)
        .step(MIX, (key, value) -> mix(work(pool, "mix", key, value)))
        .step(CLOSE, (key, seed) -> work(pool, "close", key, seed))
        .question(
            ASK,
            (key, value) -> Postgres.run(pool, "insert into mail values (?)", value + " " + key))
        .retrying(MIX, 1_000, Duration.ofMillis(1))
        .retrying(CLOSE, 1_000, Duration.ofMillis(1))
        .pollEvery(Duration.ofMillis(100))
        .takeOverAfter(TAKEOVER);
  }

  private static long work(DataSource pool, String step, String key, long argument)
      throws IOException, InterruptedException, SQLException {
    if (ThreadLocalRandom.current().nextInt(50) == 0) {
      throw new IOException("a passing failure");
    }
    Postgres.run(pool, "insert into calls values (?, ?, ?)", step, key, argument);
    // Half of the steps are quick, so that blows also land on commits and on the flow's own code.
    Thread.sleep(Math.max(0, ThreadLocalRandom.current().nextInt(-300, 300)));
    return argument;
  }

  /** Works until its standard input ends, so it cannot outlive the process that started it. */
  public static void main(String[] args) throws IOException {
    try (HikariDataSource pool = Postgres.pool(4)) {
      FlowRunner runner = builder(pool).open(pool);
      System.in.readAllBytes();
      runner.close();
    }
  }
}
