package dev.segno.durable.jdbc;

import static java.util.Objects.requireNonNull;

import dev.segno.durable.Flows;
import dev.segno.durable.jdbc.FlowRunner.Sender;
import dev.segno.durable.jdbc.FlowRunner.Step;
import dev.segno.durable.jdbc.PauseRule.Kind;
import dev.segno.effect.Effect;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Checks a runner's settings as they are given, and puts its parts together. */
final class RunnerBuilder implements FlowRunner.Builder {
  private static final int MOST_THREADS = 10_000;

  /** The connections of an embedded database beyond its workers': for callers and db-scheduler. */
  private static final int SPARE_CONNECTIONS = 20;

  private final Flows flows;
  private final Map<Effect<?, ?>, PauseRule> rules = new LinkedHashMap<>();
  private Consumer<? super FlowStatus> listener = status -> {};
  private int threads = 10;
  private Duration pollInterval = Duration.ofSeconds(1);
  private Duration takeOverDelay = Duration.ofSeconds(30);
  private Duration parkedDelay = Duration.ofMinutes(10);
  private Duration closeDelay = Duration.ofSeconds(10);
  private Clock clock = Clock.systemUTC();

  RunnerBuilder(Flows flows) {
    this.flows = flows;
    rules.put(Sleeps.FOR, PauseRule.of(Kind.SLEEP, null));
    rules.put(Sleeps.UNTIL, PauseRule.of(Kind.SLEEP_UNTIL, null));
  }

  @Override
  public <A extends @Nullable Object, B extends @Nullable Object> FlowRunner.Builder step(
      Effect<A, B> effect, Step<? super A, ? extends B> step) {
    return declare(effect, PauseRule.of(Kind.STEP, requireNonNull(step, "step")));
  }

  @Override
  public FlowRunner.Builder question(Effect<?, ?> effect) {
    return declare(effect, PauseRule.of(Kind.QUESTION, null));
  }

  @Override
  public <A extends @Nullable Object> FlowRunner.Builder question(
      Effect<A, ?> effect, Sender<? super A> sender) {
    requireNonNull(sender, "sender");
    Step<A, @Nullable Void> send =
        (key, argument) -> {
          sender.send(key, argument);
          return null;
        };
    return declare(effect, PauseRule.of(Kind.QUESTION, send));
  }

  private FlowRunner.Builder declare(Effect<?, ?> effect, PauseRule rule) {
    String name = requireNonNull(effect, "effect").name();
    if (rules.keySet().stream().anyMatch(other -> other.name().equals(name))) {
      throw new IllegalArgumentException(
          "An effect named %s is declared already. Give each step and question a name of its own."
              .formatted(Texts.quoted(name)));
    }
    rules.put(effect, rule);
    return this;
  }

  @Override
  public FlowRunner.Builder answerWithin(Effect<?, ?> question, Duration limit) {
    PauseRule rule = rules.get(requireNonNull(question, "question"));
    if (rule == null || rule.kind() != Kind.QUESTION) {
      throw new IllegalArgumentException(
          "Only a question has a time limit. Pass " + question + " to question() first.");
    }
    rules.put(question, rule.within(atLeast(1, limit, "time limit")));
    return this;
  }

  @Override
  public FlowRunner.Builder retrying(Effect<?, ?> effect, int attempts, Duration firstDelay) {
    PauseRule rule = rules.get(requireNonNull(effect, "effect"));
    if (rule == null || rule.action() == null) {
      throw new IllegalArgumentException(
          "There is nothing to retry. Pass %s to step(), or to question() with a sender, first."
              .formatted(effect));
    }
    if (attempts < 1) {
      throw new IllegalArgumentException("There must be at least 1 attempt, not " + attempts + ".");
    }
    rules.put(effect, rule.retrying(attempts, atLeast(1, firstDelay, "first delay")));
    return this;
  }

  @Override
  public FlowRunner.Builder listener(Consumer<? super FlowStatus> listener) {
    this.listener = requireNonNull(listener, "listener");
    return this;
  }

  @Override
  public FlowRunner.Builder threads(int threads) {
    if (threads < 0 || threads > MOST_THREADS) {
      throw new IllegalArgumentException(
          "The number of threads is %d, and must be from 0 to %d."
              .formatted(threads, MOST_THREADS));
    }
    this.threads = threads;
    return this;
  }

  @Override
  public FlowRunner.Builder pollEvery(Duration interval) {
    pollInterval = atLeast(1, interval, "polling interval");
    return this;
  }

  @Override
  public FlowRunner.Builder takeOverAfter(Duration silence) {
    takeOverDelay = atLeast(60, silence, "time before a takeover");
    return this;
  }

  @Override
  public FlowRunner.Builder retryParkedEvery(Duration interval) {
    parkedDelay = atLeast(1, interval, "interval for parked flows");
    return this;
  }

  @Override
  public FlowRunner.Builder closeWithin(Duration wait) {
    closeDelay = atLeast(1, wait, "time to close");
    return this;
  }

  @Override
  public FlowRunner.Builder clock(Clock clock) {
    this.clock = requireNonNull(clock, "clock");
    return this;
  }

  private static Duration atLeast(long millis, Duration duration, String what) {
    if (Sleeps.checked(duration, what).toMillis() < millis) {
      throw new IllegalArgumentException("The %s must be at least %d ms.".formatted(what, millis));
    }
    return duration;
  }

  @Override
  public FlowRunner open(DataSource pool) {
    requireNonNull(pool, "pool");
    return openOn(() -> Database.borrowed(pool));
  }

  @Override
  public FlowRunner openEmbedded(Path file) {
    Path absolute = requireNonNull(file, "file").toAbsolutePath();
    if (absolute.toString().contains(";")) {
      throw new IllegalArgumentException(
          "H2 cannot open %s, since it reads what follows a semicolon as a setting. Use another path."
              .formatted(Texts.quoted(absolute.toString())));
    }
    return openOn(() -> Database.Embedded.open(absolute, threads + SPARE_CONNECTIONS));
  }

  private FlowRunner openOn(Supplier<Database> opener) {
    Flows withEffects =
        flows.toBuilder().pausesAt(rules.keySet().toArray(new Effect<?, ?>[0])).build();
    var transitions = new Transitions(withEffects, Map.copyOf(rules), clock, parkedDelay);
    Database database = opener.get();
    try {
      Schema.prepare(database);
      var store = new FlowStore(new FlowTable(database), transitions, listener);
      if (threads == 0) {
        return new FlowRunner(database, store, null);
      }
      var settings = new Workers.Settings(threads, pollInterval, takeOverDelay, closeDelay);
      var workers = new Workers(database, store, settings);
      workers.start();
      return new FlowRunner(database, store, workers);
    } catch (RuntimeException | Error failure) {
      database.close();
      throw failure;
    }
  }

  @Override
  public String toString() {
    return "FlowRunner.Builder for " + rules.keySet();
  }
}
