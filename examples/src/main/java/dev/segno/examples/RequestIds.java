package dev.segno.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Fiber;
import dev.segno.slf4j.Mdc;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeoutException;
import org.slf4j.LoggerFactory;

/**
 * Concurrent requests share two threads, and each keeps its own id in a parameter and in its log
 * lines. One calls a backend that never answers: a timeout cancels it, and deletes its file.
 */
public final class RequestIds {
  private static final String ID_HEADER = "Request-Id";
  private static final Parameter<String> REQUEST_ID = Parameter.of("request id", "none");
  private static final Logger LOG = (Logger) LoggerFactory.getLogger(RequestIds.class);

  private final ExecutorService pool = Executors.newFixedThreadPool(2);
  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();
  private final HttpServer server =
      HttpServer.create(
          new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 0);

  private record Reply(int status, String text) {}

  private RequestIds() throws IOException {
    route("/report", report("/backend/prompt", Duration.ofMinutes(1)));
    route("/slow-report", report("/backend/stuck", Duration.ofSeconds(1)));
    route(
        "/backend/prompt",
        Fiber.sleep(Duration.ofMillis(100))
            .then(REQUEST_ID.read())
            .map(id -> new Reply(200, "figures for " + id)));
    route("/backend/stuck", Fiber.sleep(Duration.ofDays(1)).thenReturn(new Reply(200, "late")));
  }

  private void route(String path, Expr<Reply> handler) {
    server.createContext(
        path,
        exchange -> {
          String id =
              Printable.of(String.valueOf(exchange.getRequestHeaders().getFirst(ID_HEADER)));
          Expr<Void> answer =
              Expr.using(() -> exchange, open -> handler.flatMap(reply -> send(open, reply)))
                  .catching(Exception.class, e -> Expr.exec(() -> LOG.error("no reply", e)));
          var unused = REQUEST_ID.with(id, Mdc.with("request", id, answer)).runAsync(pool);
        });
  }

  private static Expr<Void> send(HttpExchange exchange, Reply reply) {
    return Expr.exec(
        () -> {
          byte[] body = reply.text().getBytes(UTF_8);
          exchange.getResponseHeaders().set("Content-Type", "text/plain; charset=utf-8");
          exchange.sendResponseHeaders(reply.status(), body.length);
          exchange.getResponseBody().write(body);
        });
  }

  private Expr<Reply> report(String backend, Duration limit) {
    Expr<Reply> work =
        Expr.bracket(
            Expr.call(RequestIds::createDraft),
            draft -> get(backend).map(figures -> writeReport(draft, figures.text())),
            draft -> Expr.exec(() -> deleteDraft(draft)));
    return Fiber.timeout(limit, work)
        .catching(
            TimeoutException.class,
            late -> Expr.exec(() -> LOG.warn("timed out")).thenReturn(new Reply(504, "too slow")));
  }

  // Plain Java, which knows nothing of the request that it works for.

  private static Path createDraft() throws IOException {
    LOG.info("creating a draft");
    return Files.createTempFile("report", ".txt");
  }

  private static Reply writeReport(Path draft, String figures) throws IOException {
    LOG.info("received {}", figures);
    Files.writeString(draft, "report on the " + figures);
    return new Reply(200, Files.readString(draft));
  }

  private static void deleteDraft(Path draft) throws IOException {
    Files.delete(draft);
    LOG.info("deleted the draft");
  }

  /** Passes the current id on. Cancelling the wait cancels the HTTP request. */
  private Expr<Reply> get(String path) {
    URI uri = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path);
    return REQUEST_ID
        .read()
        .map(id -> HttpRequest.newBuilder(uri).header(ID_HEADER, id).build())
        .flatMap(
            request ->
                Expr.fromStage(
                    () -> client.sendAsync(request, HttpResponse.BodyHandlers.ofString())))
        .map(response -> new Reply(response.statusCode(), response.body()));
  }

  private void demonstrate() {
    server.start();
    try {
      Fiber.all(
              List.of(
                  REQUEST_ID.with("r1", get("/report")),
                  REQUEST_ID.with("r2", get("/slow-report")),
                  REQUEST_ID.with("r3", get("/report"))))
          .run()
          .forEach(reply -> System.out.println(reply.status() + " " + reply.text()));
    } finally {
      server.stop(0);
      pool.shutdown();
    }
  }

  /** What an application would say in its logback.xml. */
  private static void logToConsole() {
    PatternLayoutEncoder encoder = new PatternLayoutEncoder();
    encoder.setContext(LOG.getLoggerContext());
    encoder.setPattern("[%X{request}] %level %message%n");
    encoder.start();
    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(LOG.getLoggerContext());
    console.setEncoder(encoder);
    console.start();
    LOG.detachAndStopAllAppenders();
    LOG.addAppender(console);
    LOG.setAdditive(false);
  }

  public static void main(String[] args) throws IOException {
    logToConsole();
    new RequestIds().demonstrate();
  }
}
