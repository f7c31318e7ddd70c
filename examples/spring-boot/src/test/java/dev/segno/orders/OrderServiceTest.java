package dev.segno.orders;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import com.zaxxer.hikari.HikariDataSource;
import dev.segno.Expr;
import dev.segno.fiber.Fiber;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.http.server.observation.ServerRequestObservationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.context.request.WebRequest;
import org.springframework.web.context.request.async.WebAsyncUtils;

/** Starts the service on a free port of localhost, and checks what the guide says of it. */
@Timeout(120)
class OrderServiceTest {
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private static final Queue<String> LOGGED = new ConcurrentLinkedQueue<>();
  private static final Queue<Observation.Context> STOPPED = new ConcurrentLinkedQueue<>();

  private static ConfigurableApplicationContext service;

  /** What the guide warns of, and a program that outlasts its request. */
  @RestController
  static class Mistakes {
    static final CountDownLatch CLEANED_UP = new CountDownLatch(1);

    private final JdbcClient jdbc;

    Mistakes(JdbcClient jdbc) {
      this.jdbc = jdbc;
    }

    @Transactional
    public Expr<Void> placeAndFail(String item) {
      jdbc.sql("insert into orders (item) values (?)").param(item).update();
      Fiber.pause().await();
      throw new IllegalStateException("this should have rolled back");
    }

    @GetMapping("/never")
    public Expr<String> never(WebRequest request) {
      WebAsyncUtils.getAsyncManager(request).getAsyncWebRequest().setTimeout(50L);
      return Expr.<String>fromStage(CompletableFuture::new)
          .ensuring(Expr.exec(CLEANED_UP::countDown));
    }
  }

  @BeforeAll
  static void start() {
    service =
        new SpringApplicationBuilder(OrderService.class)
            .run("--server.port=0", "--spring.main.banner-mode=off", "--logging.level.root=error");
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            LOGGED.add(event.getMDCPropertyMap().get("request") + " " + event.getMessage());
          }
        };
    appender.start();
    Logger logger = (Logger) LoggerFactory.getLogger("dev.segno");
    logger.setLevel(Level.INFO);
    logger.setAdditive(false);
    logger.addAppender(appender);
    service
        .getBean(ObservationRegistry.class)
        .observationConfig()
        .observationHandler(
            new ObservationHandler<>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return true;
              }

              @Override
              public void onStop(Observation.Context context) {
                STOPPED.add(context.put("request", String.valueOf(MDC.get("request"))));
              }
            });
  }

  @AfterAll
  static void stop() {
    service.close();
  }

  private static CompletableFuture<HttpResponse<String>> send(String method, String path) {
    String port = service.getEnvironment().getProperty("local.server.port");
    return CLIENT.sendAsync(
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
            .method(method, HttpRequest.BodyPublishers.noBody())
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static String idOf(HttpResponse<String> response) {
    return response.headers().firstValue("X-Request-Id").orElseThrow();
  }

  private static Observation.Context storing(HttpResponse<String> response) {
    return STOPPED.stream()
        .filter(
            it -> it.getName().equals("order.store") && idOf(response).equals(it.get("request")))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void eachOfManyRequestsKeepsItsOwnIdCustomerAndObservation() throws Exception {
    List<CompletableFuture<HttpResponse<String>>> responses =
        IntStream.range(0, 40)
            .mapToObj(n -> send("POST", "/orders?item=tea&customer=c" + n))
            .toList();
    for (int n = 0; n < responses.size(); n++) {
      HttpResponse<String> response = responses.get(n).get();
      String id = idOf(response);
      assertThat(response.body())
          .matches("\\{\"receipt\":\"tea for c" + n + "\",\"unitsLeft\":9\\d\\d}");
      assertThat(LOGGED.stream().filter(line -> line.startsWith(id)))
          .containsExactly(
              id + " storing the order", id + " writing the receipt", id + " order placed");
      assertThat(storing(response).getParentObservation().getContextView())
          .isInstanceOfSatisfying(
              ServerRequestObservationContext.class,
              parent -> assertThat(parent.getName()).isEqualTo("http.server.requests"));
    }
    assertThat(responses.stream().map(it -> storing(it.join()).getParentObservation()))
        .doesNotHaveDuplicates();
    assertThat(LOGGED).noneMatch(line -> line.startsWith("null"));

    ObservationRegistry observations = service.getBean(ObservationRegistry.class);
    Pools pools = service.getBean(Pools.class);
    for (var pool : List.of(pools.fibers, pools.jdbc)) {
      assertThat(
              pool.submit(() -> MDC.get("request") + " " + observations.getCurrentObservation())
                  .get())
          .isEqualTo("null null");
    }
  }

  @Test
  void aTransactionInsideBlockingRollsBack() throws Exception {
    HttpResponse<String> response = send("POST", "/orders?item=scones&customer=ada").get();
    assertThat(response.statusCode()).isEqualTo(409);
    assertThat(storing(response).getError()).isNotNull();
    assertThat(send("GET", "/orders").get().body()).startsWith("[").doesNotContain("scones");
  }

  @Test
  void aTransactionAroundAWovenMethodHasCommittedBeforeTheBodyRuns() {
    Expr<Void> program = service.getBean(Mistakes.class).placeAndFail("jam");
    OrderStore store = service.getBean(OrderStore.class);
    assertThat(store.items()).doesNotContain("jam");
    assertThatThrownBy(program::run).hasMessage("this should have rolled back");
    assertThat(store.items()).contains("jam");
  }

  @Test
  void aTimeoutFreesTheThreadThatWaitsForAConnection() throws Exception {
    HikariDataSource database = service.getBean(HikariDataSource.class);
    List<Connection> held = new ArrayList<>();
    try {
      while (held.size() < database.getMaximumPoolSize()) {
        held.add(database.getConnection());
      }
      HttpResponse<String> response = send("GET", "/orders?waitMillis=200").get();
      assertThat(response.statusCode() + " " + response.body())
          .isEqualTo("503 The database is busy.");
      assertThat(database.getHikariPoolMXBean().getThreadsAwaitingConnection()).isZero();
    } finally {
      for (Connection connection : held) {
        connection.close();
      }
    }
    assertThat(send("GET", "/orders").get().statusCode()).isEqualTo(200);
  }

  @Test
  void aRequestThatSpringGivesUpCancelsItsProgram() throws Exception {
    assertThat(send("GET", "/never").get().statusCode()).isEqualTo(503);
    Mistakes.CLEANED_UP.await();
  }
}
