package dev.segno.examples.webform;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.effect.Handler;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** A form of several pages. Each address names a continuation, so the back button just works. */
public final class WebForm implements AutoCloseable {
  private static final int MAX_PAGES = 1000;
  private static final String FIELD = "answer=";

  /** A character takes up to three bytes, each of which is sent as three. */
  private static final int MAX_BODY_BYTES = FIELD.length() + 9 * Html.MAX_ANSWER_LENGTH;

  private sealed interface Page {}

  private record Question(String text, Continuation<String, Page> rest) implements Page {}

  private record Receipt(String text) implements Page {}

  private static final Expr<Page> DIALOGUE =
      Handler.<String, Page>returning(Receipt::new)
          .control(Order.ASK, (text, rest) -> Expr.of(new Question(text, rest)))
          .handle(Order.take());

  // The dialogue holds no cleanup, so a page that is evicted needs no discard().
  private final Bookmarks<Page> pages;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(4);

  /** Starts to serve on loopback. Port 0 stands for any free one. */
  public WebForm(int port, int maxPages) throws IOException {
    pages = new Bookmarks<>(maxPages);
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    server = HttpServer.create(new InetSocketAddress(loopback, port), 0);
    server.createContext("/", this::serve);
    server.setExecutor(threads);
    server.start();
  }

  public URI address() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }

  private void serve(HttpExchange exchange) throws IOException {
    try (exchange) {
      String id = exchange.getRequestURI().getPath().substring(1);
      String method = exchange.getRequestMethod();
      Page page = pages.find(id).orElse(null);
      if (id.isEmpty() && method.equals("GET")) {
        redirect(exchange, DIALOGUE.run());
      } else if (page == null && !id.isEmpty()) {
        send(exchange, 404, Html.message("This page has expired, or never existed."));
      } else if (page instanceof Question question && method.equals("POST")) {
        resume(exchange, question);
      } else if (page instanceof Question question && method.equals("GET")) {
        send(exchange, 200, Html.question(question.text()));
      } else if (page instanceof Receipt receipt && method.equals("GET")) {
        send(exchange, 200, Html.message(receipt.text()));
      } else {
        exchange.getResponseHeaders().set("Allow", page instanceof Question ? "GET, POST" : "GET");
        exchange.sendResponseHeaders(405, -1);
      }
    }
  }

  private void resume(HttpExchange exchange, Question question) throws IOException {
    Optional<String> answer = answerIn(exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1));
    if (answer.isPresent()) {
      redirect(exchange, question.rest().resume(answer.get()).run());
    } else {
      String advice = "Go back, and give an answer of 1 to %d characters.";
      send(exchange, 400, Html.message(advice.formatted(Html.MAX_ANSWER_LENGTH)));
    }
  }

  private static Optional<String> answerIn(byte[] body) {
    String form = new String(body, UTF_8);
    if (body.length > MAX_BODY_BYTES || !form.startsWith(FIELD) || form.contains("&")) {
      return Optional.empty();
    }
    try {
      return Optional.of(URLDecoder.decode(form.substring(FIELD.length()), UTF_8).strip())
          .filter(answer -> !answer.isEmpty() && answer.length() <= Html.MAX_ANSWER_LENGTH);
    } catch (IllegalArgumentException badEscape) {
      return Optional.empty();
    }
  }

  /** A page is shown by a GET of its own address, so that a reload runs nothing again. */
  private void redirect(HttpExchange exchange, Page next) throws IOException {
    exchange.getResponseHeaders().set("Location", "/" + pages.add(next));
    exchange.sendResponseHeaders(303, -1);
  }

  private static void send(HttpExchange exchange, int status, String html) throws IOException {
    byte[] body = html.getBytes(UTF_8);
    Headers headers = exchange.getResponseHeaders();
    headers.set("Content-Type", "text/html; charset=utf-8");
    headers.set("Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'");
    headers.set("Referrer-Policy", "no-referrer");
    exchange.sendResponseHeaders(status, body.length);
    exchange.getResponseBody().write(body);
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdown();
  }

  public static void main(String[] args) throws IOException {
    String port = args.length == 0 ? "0" : String.join(" ", args);
    if (!port.matches("[0-9]{1,5}") || Integer.parseInt(port) > 65_535) {
      System.err.println("usage: ./example web-form [PORT]   (up to 65535; default: a free one)");
      System.exit(2);
    }
    try {
      URI address = new WebForm(Integer.parseInt(port), MAX_PAGES).address();
      System.out.println("Open " + address + " in a browser. Ctrl-C stops the server.");
    } catch (BindException taken) {
      System.err.printf(
          "web-form: port %s: %s. Give another, or none.%n", port, taken.getMessage());
      System.exit(2);
    }
  }
}
