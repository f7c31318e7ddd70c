package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.APPROVE;
import static dev.segno.test.durable.Fixtures.ASK;
import static dev.segno.test.durable.Fixtures.answer;
import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.result;
import static dev.segno.test.durable.Fixtures.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.UncheckedException;
import dev.segno.direct.Durable;
import dev.segno.durable.Flows;
import dev.segno.effect.Answers;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.State;
import dev.segno.fiber.Fiber;
import dev.segno.test.support.Events;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A flow that is stored at every pause does what it would have done in memory. */
class FlowsTest {
  private static final Parameter<String> QUOTED = Parameter.of("quoted", "", it -> "<" + it + ">");
  private static final Parameter<Integer> MUTABLE = Parameter.mutable("mutable", 0, it -> it);
  private static final MarkKey<Integer> LEVEL = MarkKey.named("level");
  private static final State<List<String>> LOG = State.named("log");
  private static final Effect<String, String> RELAY = Effect.named("relay");
  private static final Effect<String, String> STOP = Effect.named("stop");
  private static final Handler<String, String> RELAYING =
      Handler.<String, String>returning(value -> "[" + value + "]")
          .answer(
              RELAY, text -> text.startsWith(">") ? RELAY.perform(text.substring(1)) : relay(text))
          .abort(STOP, text -> Expr.of("stopped: " + text));

  private final Events events = new Events();
  private final Flows flows =
      Fixtures.builder()
          .name("test", this)
          .name("quoted", QUOTED)
          .name("mutable", MUTABLE)
          .name("level", LEVEL)
          .name("log", LOG)
          .name("relaying", RELAYING)
          .build();

  private String start(Expr<?> flow) {
    return stored(flows.start(flow));
  }

  @Durable("flows.collect")
  static Expr<List<String>> collect(List<String> questions) {
    List<String> replies = new ArrayList<>();
    for (String question : questions) {
      String reply = ASK.perform(question).await();
      replies.add(question + reply);
    }
    return Expr.of(replies);
  }

  @Test
  void aFlowThatNeverPausesIsDone() {
    assertThat(flows.start(collect(List.of()))).isEqualTo(new Flows.Done<>(List.of()));
    assertThat(flows.start(Expr.unit())).isEqualTo(new Flows.Done<>(null));
  }

  @Test
  void aPauseTellsWhatItWaitsForAndPrintsNoText() {
    Flows.Paused<?> paused = (Flows.Paused<?>) flows.start(collect(List.of("a")));
    assertThat(paused.effect()).isSameAs(ASK);
    assertThat(paused.argument()).isEqualTo("a");
    assertThat(flows.inspect(paused.stored())).isEqualTo(paused);
    assertThat(paused).hasToString("paused at effect 'ask'");
  }

  @Test
  void anEffectAloneIsAFlow() {
    assertThat(result(flows, start(ASK.perform("a")), "b")).isEqualTo("b");
  }

  @Test
  void eachResumptionGetsItsOwnObjects() {
    String second = stored(answer(flows, start(collect(List.of("a", "b"))), "1"));
    assertThat(result(flows, second, "2")).isEqualTo(List.of("a1", "b2"));
    assertThat(result(flows, second, "3")).isEqualTo(List.of("a1", "b3"));
  }

  @Test
  void anAnswerForAnotherEffectIsRefused() {
    assertRefused(() -> flows.resume(start(guarded()), APPROVE, true))
        .contains("waits for effect 'ask', but the answer is for effect 'approve'");
    assertThat(events).hasToString("");
  }

  @Durable("flows.count")
  static Expr<Integer> count(int steps) {
    int sum = 0;
    for (int step = 0; step < steps; step++) {
      String reply = ASK.perform("next").await();
      sum += reply.length();
    }
    return Expr.of(sum);
  }

  @Test
  void aPauseStaysSmallHoweverManyStepsCameBefore() {
    String stored = start(count(1001));
    for (int step = 0; step < 1000; step++) {
      stored = stored(flows.resume(stored, ASK, "xx"));
    }
    assertThat(stored).hasSizeLessThan(200);
    assertThat(result(flows, stored, "x")).isEqualTo(2001);
  }

  @Durable("flows.again")
  static Expr<String> again(int left) {
    String reply = ASK.perform("again").await();
    return left == 0 ? Expr.of(reply) : LEVEL.with(left, again(left - 1));
  }

  @Test
  void aTailCallLeavesNothingInThePause() {
    String early = stored(answer(flows, start(again(9)), "a"));
    assertThat(stored(answer(flows, early, "b", "c", "d"))).hasSameSizeAs(early);
  }

  @Durable("flows.descend")
  static Expr<Integer> descend(int depth) {
    if (depth == 0) {
      String reply = ASK.perform("bottom").await();
      return Expr.of(reply.length());
    }
    int below = descend(depth - 1).await();
    return Expr.of(below + 1);
  }

  @Test
  void tenThousandCallsAreStoredAndLoadedWithoutRecursion() {
    assertThat(result(flows, start(descend(10_000)), "ab")).isEqualTo(10_002);
  }

  @Durable("flows.grid")
  static Expr<String> grid(Map<String, List<Integer>> rows) {
    String all = "";
    for (Map.Entry<String, List<Integer>> row : rows.entrySet()) {
      for (int cell : row.getValue()) {
        String reply = ASK.perform("cell").await();
        all += row.getKey() + cell + reply;
      }
    }
    return Expr.of(all);
  }

  @Test
  void nestedLoopsKeepTheirPlaces() {
    String first = start(grid(new TreeMap<>(Map.of("a", List.of(1, 2), "b", List.of(3)))));
    assertThat(result(flows, first, ",", ";", ".")).isEqualTo("a1,a2;b3.");
  }

  @Durable("flows.declared")
  static Expr<String> declared(List<Integer> numbers) {
    String note = null;
    List<String> names = new ArrayList<>();
    for (long number : numbers) {
      names.add(number + ASK.perform("name").await("name"));
    }
    return Expr.of(note + names);
  }

  @Durable("flows.unassigned")
  static Expr<String> unassigned() {
    String note = null;
    List<String> names = new ArrayList<>();
    ASK.perform("a").await();
    return Expr.of(note + names);
  }

  @Test
  void aPauseStoresAndAcceptsTheDeclaredTypesWhateverWasAssigned() {
    String json = Fixtures.jsonOf(start(unassigned()));
    assertThat(json).contains("{\"note\":null,\"names\":{\"arrayList\":[]}}");
    String other = json.replace("null", "\"noted\"").replace("arrayList", "linkedList");
    assertThat(result(flows, Fixtures.sign(other), "")).isEqualTo("noted[]");
  }

  @Test
  void theElementsThatALoopHasLeftAreCheckedAlsoForAPrimitiveVariable() {
    String stored = start(declared(List.of(1, 2)));
    assertThat(result(flows, stored, "a", "b")).isEqualTo("null[1a, 2b]");
    String retyped = Fixtures.jsonOf(stored).replace("[2]", "[\"two\"]");
    assertRefused(() -> flows.inspect(Fixtures.sign(retyped)))
        .contains("'number$loop' (Iterator<Integer>", "String is stored where Integer is due");
  }

  @Durable("flows.guarded")
  Expr<String> guarded() {
    try {
      String reply = ASK.perform("body").await();
      return Expr.of(reply);
    } catch (IllegalStateException failure) {
      String excuse = ASK.perform("catch").await();
      return Expr.of(failure.getMessage() + excuse);
    } finally {
      events.add("inner");
    }
  }

  @Durable("flows.outer")
  Expr<String> outer() {
    try {
      return guarded();
    } finally {
      events.add("outer");
    }
  }

  @Test
  void storingRunsNoCleanupAndEachEndRunsThemAll() {
    String stored = start(outer());
    assertThat(events).hasToString("");
    assertThat(result(flows, stored, "a")).isEqualTo("a");
    assertThat(result(flows, stored, "b")).isEqualTo("b");
    assertThat(events).hasToString("inner outer inner outer");
  }

  @Test
  void aFailureIsCaughtAtThePauseAndTheCatchBlockMayPause() {
    String caught = stored(flows.fail(start(outer()), new IllegalStateException("late")));
    assertThat(events).hasToString("");
    assertThat(result(flows, caught, "!")).isEqualTo("late!");
    assertThat(events).hasToString("inner outer");
  }

  @Test
  void anUncaughtFailureRunsTheCleanupsAndLeavesAsFromRun() {
    IOException failure = new IOException("disk");
    assertThatThrownBy(() -> flows.fail(start(outer()), failure))
        .isInstanceOf(UncheckedException.class)
        .cause()
        .isSameAs(failure);
    assertThat(events).hasToString("inner outer");
  }

  @Test
  void discardRunsThePendingFinallyBlocksAndNothingElse() {
    flows.discard(start(outer()));
    assertThat(events).hasToString("inner outer");
  }

  @Durable("flows.compensated")
  Expr<String> compensated() {
    try {
      try {
        String reply = ASK.perform("body").await();
        events.add(reply);
      } finally {
        APPROVE.perform("compensate").await();
        events.add("compensated");
      }
    } finally {
      events.add("outer");
    }
    return Expr.of("done");
  }

  @Test
  void aFinallyBlockPausesAndThenLetsItsFailureGoOn() {
    String waiting = stored(flows.fail(start(compensated()), new IllegalArgumentException("bad")));
    assertThatThrownBy(() -> answer(flows, waiting, true))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("bad");
    assertThat(events).hasToString("compensated outer");
  }

  @Test
  void aFinallyBlockPausesOnTheNormalWayOut() {
    assertThat(result(flows, start(compensated()), "a", true)).isEqualTo("done");
    assertThat(events).hasToString("a compensated outer");
  }

  @Test
  void aPauseDuringDiscardIsRefusedAndTheOuterCleanupsStillRun() {
    assertRefused(() -> flows.discard(start(compensated()))).contains("Use fail(...)");
    assertThat(events).hasToString("outer");
  }

  @Durable("flows.bindings")
  static Expr<String> bindings() {
    MUTABLE.set(MUTABLE.get() + 1);
    ASK.perform("first").await("first");
    MUTABLE.set(MUTABLE.get() + 1);
    ASK.perform("second").await("second");
    return Expr.of(QUOTED.get() + MUTABLE.get());
  }

  @Test
  void aBindingPassesItsConverterOnceAndAMutableOneStaysMutable() {
    String stored = start(QUOTED.with("a", MUTABLE.with(10, bindings().named("traced"))));
    assertThat(result(flows, stored, "", "")).isEqualTo("<a>12");
  }

  @Test
  void aBindingFromOutsideIsNotStoredButReadWhereTheFlowResumes() {
    String stored = QUOTED.getWith("before", () -> start(MUTABLE.with(0, bindings())));
    assertThat(QUOTED.getWith("after", () -> result(flows, stored, "", ""))).isEqualTo("<after>2");
  }

  @Durable("flows.marked")
  static Expr<List<Integer>> marked(int level) {
    if (level == 0) {
      ASK.perform("bottom").await();
      return LEVEL.all();
    }
    List<Integer> marks = LEVEL.with(level, marked(level - 1)).await();
    return Expr.of(marks);
  }

  @Test
  void marksComeBackOnTheirOwnFrames() {
    assertThat(result(flows, start(marked(3)), "")).isEqualTo(List.of(1, 2, 3));
  }

  @Durable("flows.logging")
  static Expr<List<String>> logging() {
    List<String> log = new ArrayList<>();
    LOG.write(log).await();
    String reply = ASK.perform("entry").await();
    log.add(reply);
    return LOG.read();
  }

  @Test
  void aStateKeepsItsCurrentValueAndSharesItWithALocal() {
    assertThat(result(flows, start(LOG.with(List.of(), logging())), "a")).isEqualTo(List.of("a"));
  }

  @Durable("flows.relay")
  static Expr<String> relay(String text) {
    String reply = ASK.perform(text).await();
    return reply.equals("stop") ? STOP.perform(text) : Expr.of(text + reply);
  }

  @Durable("flows.relayed")
  static Expr<String> relayed(String text) {
    String reply = RELAY.perform(text).await();
    return Expr.of(reply + ".");
  }

  @Test
  void aClauseThatPausedStillLooksUpEffectsFromOutsideItsOwnHandler() {
    Expr<String> inner = RELAYING.handle(RELAYING.handle(RELAYING.handle(relayed("a"))));
    Expr<String> middle = RELAYING.handle(RELAYING.handle(RELAYING.handle(relayed(">a"))));
    assertThat(result(flows, start(inner), "1")).isEqualTo("[[[a1.]]]");
    assertThat(result(flows, start(inner), "stop")).isEqualTo("[stopped: a]");
    assertThat(result(flows, start(middle), "stop")).isEqualTo("stopped: a");
  }

  @Test
  void answersAreStoredAsAHandlerIs() {
    Answers answers = Answers.none().answer(RELAY, FlowsTest::relay);
    Flows knowing = flows.toBuilder().name("answers", answers).build();
    assertThat(result(knowing, stored(knowing.start(answers.handle(relayed("a")))), "1"))
        .isEqualTo("a1.");
  }

  @Durable("flows.busy")
  static Expr<String> busy() {
    List<Integer> parts = Fiber.all(List.of(Expr.of(1), Expr.of(2))).await();
    ASK.perform("between").await();
    Fiber.sleep(Duration.ofMillis(1)).await();
    int doubled = Expr.of(parts.size()).map(size -> 2 * size).await();
    return Expr.of(parts + " " + doubled);
  }

  @Test
  void betweenPausesAFlowMayUseFibersAndLambdas() {
    assertThat(result(flows, start(busy()), "")).isEqualTo("[1, 2] 4");
  }

  @Test
  void oneFlowsServesManyThreads() {
    String stored = start(collect(List.of("a", "b")));
    assertThat(
            IntStream.range(0, 200)
                .parallel()
                .filter(n -> result(flows, stored, "" + n, "").equals(List.of("a" + n, "b"))))
        .hasSize(200);
  }
}
