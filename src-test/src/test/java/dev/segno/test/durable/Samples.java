package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.APPROVE;
import static dev.segno.test.durable.Fixtures.ASK;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.direct.Durable;
import dev.segno.durable.Flows;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.file.NoSuchFileException;
import java.sql.SQLException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Currency;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/**
 * The code that the committed samples were stored from. Users' code need not change for a new
 * release of Segno, so this code must not either: add flows and samples, and leave these as they
 * are.
 */
final class Samples {
  record Claim(String owner, int cents, List<String> approvers) {}

  enum Colour {
    RED,
    GREEN
  }

  static final class Basket {
    List<String> items = new ArrayList<>();
    Basket itself = this;
  }

  static final class Declined extends RuntimeException {
    private static final long serialVersionUID = 1;
    int code;

    Declined(String message) {
      super(message);
    }
  }

  static final class Greeter {
    private final String greeting;

    Greeter(String greeting) {
      this.greeting = greeting;
    }

    @Durable("sample.greet")
    Expr<String> greet() {
      String name = ASK.perform("name").await();
      return Expr.of(greeting + " " + name);
    }
  }

  /** A pause, the answers that end its flow, and the result. */
  record Sample(String name, Expr<?> flow, List<Object> answers, String result) {
    @Override
    public String toString() {
      return name;
    }
  }

  static final Parameter<String> TENANT = Parameter.of("tenant", "none");
  static final MarkKey<String> STEP = MarkKey.named("step");
  static final State<Integer> COUNT = State.named("count");
  static final Effect<String, String> CONFIRM = Effect.named("confirm");
  static final Handler<String, String> CONFIRMING =
      Handler.<String>identity().answer(CONFIRM, Samples::confirm);
  static final Greeter GREETER = new Greeter("hello");

  static final Flows FLOWS =
      Fixtures.builder()
          .types(Claim.class, Colour.class, Basket.class, Declined.class)
          .type("Locale", Locale.class, String.class, Locale::toLanguageTag, Locale::forLanguageTag)
          .name("tenant", TENANT)
          .name("step", STEP)
          .name("count", COUNT)
          .name("confirming", CONFIRMING)
          .name("greeter", GREETER)
          .build();

  static final List<Sample> ALL =
      List.of(
          new Sample(
              "loop",
              review(new Claim("sales", 900, List.of("manager", "finance"))),
              List.of(true, true),
              "pay 900 to sales"),
          new Sample("shared", fill(), List.of("tea"), "[bread, tea] true"),
          new Sample(
              "scopes",
              TENANT.with("acme", COUNT.with(7, CONFIRMING.handle(STEP.with("one", order())))),
              List.of("yes"),
              "order? yes for acme, 7, [one]"),
          new Sample("receiver", GREETER.greet(), List.of("Zoë"), "hello Zoë"),
          new Sample(
              "primitives",
              primitives(true, 'x', (byte) -1, (short) 2, 3L, 4.5f, 6.5),
              List.of("!"),
              "true x -1 2 3 4.5 6.5!"),
          new Sample("operands", operands(40), List.of("ab"), "42"),
          new Sample("array-loop", join(new String[] {"a", "b"}), List.of("1", "2"), "a1b2"),
          new Sample("finally-return", cleanUp(false), List.of("ok"), "kept"),
          new Sample("finally-failure", recover(), List.of("ok"), "declined 402, because of disk"),
          new Sample("finally-nested", nested(), List.of("ok"), "java.sql.SQLException: locked"),
          new Sample("labelled", labelled(), List.of("a", "b"), "ab"));

  private Samples() {}

  static String committed(String name) {
    try (InputStream file = Samples.class.getResourceAsStream("/stored-flows/1/" + name + ".txt")) {
      return new String(file.readAllBytes(), UTF_8).replace("\r\n", "\n").strip();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Durable("sample.expense")
  static Expr<String> review(Claim claim) {
    for (String approver : claim.approvers()) {
      boolean agreed = APPROVE.perform(approver).await();
      if (!agreed) {
        return Expr.of("refused by " + approver);
      }
    }
    return Expr.of("pay " + claim.cents() + " to " + claim.owner());
  }

  @Durable("sample.fill")
  static Expr<String> fill() {
    Basket basket = new Basket();
    basket.items.add("bread");
    addTo(basket.items).await();
    return Expr.of(basket.items + " " + (basket.itself == basket));
  }

  @Durable("sample.add")
  static Expr<Void> addTo(List<String> items) {
    String item = ASK.perform("item").await();
    items.add(item);
    return Expr.unit();
  }

  @Durable("sample.order")
  static Expr<String> order() {
    String reply = CONFIRM.perform("order").await();
    int count = COUNT.read().await();
    List<String> steps = STEP.all().await();
    return Expr.of(reply + " for " + TENANT.get() + ", " + count + ", " + steps);
  }

  @Durable("sample.confirm")
  static Expr<String> confirm(String what) {
    String reply = ASK.perform(what).await();
    return Expr.of(what + "? " + reply);
  }

  @Durable("sample.primitives")
  static Expr<String> primitives(boolean z, char c, byte b, short s, long j, float f, double d) {
    String end = ASK.perform("end").await();
    return Expr.of(z + " " + c + " " + b + " " + s + " " + j + " " + f + " " + d + end);
  }

  @Durable("sample.operands")
  static Expr<String> operands(int base) {
    return Expr.of(String.valueOf(base + ASK.perform("word").await().length()));
  }

  @Durable("sample.join")
  static Expr<String> join(String[] prompts) {
    StringBuilder all = new StringBuilder();
    for (String prompt : prompts) {
      String reply = ASK.perform(prompt).await();
      all.append(prompt).append(reply);
    }
    return Expr.of(all.toString());
  }

  @Durable("sample.cleanUp")
  static Expr<String> cleanUp(boolean fails) {
    try {
      if (fails) {
        Declined declined = new Declined("declined");
        declined.code = 402;
        declined.initCause(new IOException("disk"));
        throw declined;
      }
      return Expr.of("kept");
    } finally {
      ASK.perform("release").await();
    }
  }

  @Durable("sample.recover")
  static Expr<String> recover() {
    try {
      return cleanUp(true);
    } catch (Declined declined) {
      return Expr.of(
          declined.getMessage()
              + " "
              + declined.code
              + ", because of "
              + declined.getCause().getMessage());
    }
  }

  @Durable("sample.nested")
  static Expr<String> nested() {
    Exception kept = new UncheckedIOException(new NoSuchFileException("orders"));
    kept.getCause().initCause(new SQLException("locked"));
    int turns = 0;
    while (turns < 1) {
      try {
        if (turns++ > 0) {
          continue;
        }
      } finally {
        try {
          turns++;
        } finally {
          ASK.perform("release").await();
        }
      }
      turns++;
    }
    return Expr.of(kept.getCause().getCause().getMessage());
  }

  @Durable("sample.labelled")
  static Expr<String> labelled() {
    String reply = ASK.perform("first").await("first question");
    String first = reply;
    reply = ASK.perform("second").await("second question");
    return Expr.of(first + reply);
  }

  /** One value of every built-in kind. */
  static List<Object> values() {
    return Arrays.asList(
        null,
        true,
        -7,
        "text \"quoted\" \n \0 \ud800 茶 😀",
        Long.MIN_VALUE,
        (short) 1,
        (byte) 2,
        'c',
        Float.NaN,
        -0.0,
        new BigInteger("123456789012345678901234567890"),
        new BigDecimal("1.50"),
        new UUID(1, 2),
        URI.create("urn:isbn:0"),
        Currency.getInstance("EUR"),
        Instant.parse("2026-01-02T03:04:05.000000006Z"),
        Duration.ofMillis(200),
        Period.of(1, 2, 3),
        LocalDate.of(2026, 1, 2),
        LocalTime.of(3, 4),
        LocalDateTime.of(2026, 1, 2, 3, 4),
        OffsetDateTime.parse("2026-01-02T03:04+01:00"),
        ZonedDateTime.parse("2026-01-02T03:04+01:00[Europe/Paris]"),
        YearMonth.of(2026, 1),
        Month.MAY,
        DayOfWeek.FRIDAY,
        ZoneId.of("Europe/Paris"),
        new StringBuilder("built"),
        new AtomicInteger(1),
        new AtomicLong(2),
        new AtomicBoolean(true),
        new AtomicReference<>("held"),
        Optional.of("some"),
        Optional.empty(),
        Map.entry("key", 1),
        List.of(1, 2),
        Set.of(1),
        Map.of("one", 1),
        new ArrayList<>(List.of(1)),
        new LinkedList<>(List.of(1)),
        new ArrayDeque<>(List.of(1)),
        new HashSet<>(List.of(1)),
        new LinkedHashSet<>(List.of(2, 1)),
        new TreeSet<>(List.of(2, 1)),
        new HashMap<>(Map.of(1, "a")),
        new LinkedHashMap<>(Map.of(1, "a")),
        new TreeMap<>(Map.of(1, "a")),
        new ConcurrentHashMap<>(Map.of(1, "a")),
        new byte[] {1, 2, 3},
        new int[] {1, 2},
        new long[][] {{1}, {}},
        new Integer[] {1, null},
        new Object[] {"any"},
        new Colour[] {Colour.GREEN},
        Colour.RED,
        new Claim("sales", 900, List.of()),
        Locale.CANADA_FRENCH,
        new IllegalStateException("stuck"),
        GREETER);
  }
}
