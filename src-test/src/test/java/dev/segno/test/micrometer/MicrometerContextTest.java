package dev.segno.test.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadLocals;
import dev.segno.micrometer.MicrometerContext;
import dev.segno.slf4j.Mdc;
import dev.segno.test.fiber.CapturedLog;
import dev.segno.test.fiber.Runner;
import dev.segno.test.support.Threads;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.ContextSnapshot;
import io.micrometer.context.ContextSnapshotFactory;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.MDC;

@Timeout(60)
class MicrometerContextTest {
  private static final Parameter<String> USER = Parameter.of("user", "nobody");
  private static final ContextSnapshotFactory SNAPSHOTS = ContextSnapshotFactory.builder().build();

  private final ContextRegistry accessors = ContextRegistry.getInstance();
  private final ObservationRegistry observations = ObservationRegistry.create();
  private final ThreadLocal<String> tenant = new ThreadLocal<>();

  @BeforeEach
  void register() {
    accessors.registerThreadLocalAccessor("tenant", tenant);
    observations.observationConfig().observationHandler(context -> true);
  }

  @AfterEach
  void unregister() {
    List.of("tenant", "broken", "dev.segno.bindings", Slf4jThreadLocalAccessor.KEY)
        .forEach(accessors::removeThreadLocalAccessor);
    MDC.clear();
  }

  private static Expr<String> afterPause(Callable<String> read) {
    return Fiber.pause().then(Expr.call(read));
  }

  private static Expr<String> inChild(Callable<String> read) {
    return Fiber.fork(afterPause(read)).flatMap(Fiber::join);
  }

  @ParameterizedTest
  @EnumSource
  void aValueFollowsItsFiberAndReachesChildren(Runner runner) throws Exception {
    tenant.set("acme");
    Expr<String> program =
        inChild(tenant::get)
            .zip(Expr.exec(() -> tenant.set("set")).then(inChild(tenant::get)), String::concat);
    assertThat(runner.run(MicrometerContext.carry(program))).isEqualTo("acmeset");
    assertThat(tenant.get()).isEqualTo("acme");
  }

  @Test
  void aValueThatWasMissingHidesThatOfTheThread() {
    Expr<String> program = MicrometerContext.carry(afterPause(tenant::get));
    tenant.set("own");
    assertThat(program.run()).isNull();
    assertThat(tenant.get()).isEqualTo("own");
  }

  @Test
  void aBindingOfOneEntryWinsOverAnAccessorOfTheSameState() {
    accessors.registerThreadLocalAccessor(new Slf4jThreadLocalAccessor());
    tenant.set("own");
    MDC.put("request", "own");
    Expr<String> read = inChild(() -> tenant.get() + " " + MDC.get("request"));
    Expr<String> bound = ThreadLocals.with(tenant, "bound", Mdc.with("request", "bound", read));
    assertThat(MicrometerContext.carry(bound.zip(read, (in, out) -> in + ", " + out)).run())
        .isEqualTo("bound bound, own own");
    assertThat(ThreadLocals.with(tenant, "bound", MicrometerContext.carry(read)).run())
        .isEqualTo("bound own");
    assertThat(tenant.get() + " " + MDC.get("request")).isEqualTo("own own");
  }

  private String observed() {
    Observation current = observations.getCurrentObservation();
    return current == null ? "none" : current.getContextView().getName();
  }

  private Expr<String> openingAScope(String name) {
    String inside;
    try (Observation.Scope scope = Observation.start(name, observations).openScope()) {
      inside = inChild(this::observed).await() + " " + observed();
    }
    return Expr.of(inside + " " + observed() + " " + inChild(this::observed).await());
  }

  @Test
  void observationsStayWithTheirRequestAndLeaveNoScopeOnAThread() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    List<CompletableFuture<String>> requests = new ArrayList<>();
    for (int id = 0; id < 50; id++) {
      Expr<String> body = openingAScope("query" + id);
      requests.add(
          Observation.start("request" + id, observations)
              .scoped(() -> MicrometerContext.carry(body))
              .runAsync(pool));
    }
    for (int id = 0; id < 50; id++) {
      assertThat(requests.get(id).get())
          .isEqualTo("query# query# request# request#".replace("#", "" + id));
    }
    assertThat(pool.submit(observations::getCurrentObservationScope).get()).isNull();
    pool.shutdown();
  }

  @Test
  void theCallersOwnScopeOutlivesARunOnItsThread() {
    try (Observation.Scope own = Observation.start("own", observations).openScope()) {
      assertThat(MicrometerContext.carry(inChild(this::observed)).run()).isEqualTo("own");
      assertThat(observations.getCurrentObservationScope()).isSameAs(own);
      assertThat(MicrometerContext.carry(openingAScope("query")).run())
          .isEqualTo("query query own own");
      assertThat(observed()).isEqualTo("own");
    }
    assertThat(observed()).isEqualTo("none");
  }

  @Test
  void anAccessorThatThrowsIsLoggedAndLeavesNothingOnTheThread() {
    accessors.<String>registerThreadLocalAccessor(
        "broken",
        () -> "value",
        value -> {
          throw new IllegalStateException("broken");
        },
        () -> {});
    tenant.set("carried");
    Expr<Integer> program = MicrometerContext.carry(Expr.of(1));
    tenant.set("own");
    try (CapturedLog log = new CapturedLog("dev.segno")) {
      assertThat(program.run()).isEqualTo(1);
      assertThat(log.failures()).containsExactly("broken");
    }
    assertThat(tenant.get()).isEqualTo("own");
  }

  @Test
  void aSnapshotCarriesTheBindingsToAnotherThreadAndTakesThemOffAgain() throws Exception {
    MicrometerContext.registerParameters();
    MicrometerContext.registerParameters();
    Callable<String> read = () -> USER.get() + " " + MDC.get("request") + " " + tenant.get();
    tenant.set("acme");
    Expr<ContextSnapshot> capture = MicrometerContext.carry(Expr.call(SNAPSHOTS::captureAll));
    ContextSnapshot snapshot = USER.with("ada", Mdc.with("request", "r7", capture)).run();
    assertThat(Threads.onAnother(() -> snapshot.wrap(read).call() + ", " + read.call()))
        .isEqualTo("ada r7 acme, nobody null null");
  }

  @Test
  void scopesOfSnapshotsNestInsideAProgram() {
    MicrometerContext.registerParameters();
    ContextSnapshot ada = USER.getWith("ada", SNAPSHOTS::captureAll);
    ContextSnapshot cleared =
        ContextSnapshotFactory.builder().clearMissing(true).build().captureFrom();
    Callable<String> user = USER::get;
    Callable<String> nested = () -> cleared.wrap(user).call() + " " + USER.get();
    assertThat(USER.with("bob", Expr.call(() -> ada.wrap(nested).call() + " " + USER.get())).run())
        .isEqualTo("nobody ada bob");
  }

  @Test
  void aNullIsRefusedByName() {
    assertThatThrownBy(() -> MicrometerContext.carry(null)).hasMessage("body");
  }
}
