package dev.segno.examples.webform;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.segno.durable.Flows;
import dev.segno.durable.StoredFlowException;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.slf4j.LoggerFactory;

/**
 * A form of several pages. Each address names a stored pause of the dialogue, so the back button
 * just works, also after the server has been restarted.
 */
public final class WebForm implements AutoCloseable {
  private static final int MAX_PAGES = 1000;
  private static final String DEFAULT_FOLDER = "web-form-data";
  private static final String FIELD = "answer=";

  /** A character takes up to three bytes, each of which is sent as three. */
  private static final int MAX_BODY_BYTES = FIELD.length() + 9 * Html.MAX_ANSWER_LENGTH;

  private final Flows flows;

  // The dialogue has no finally block, so a page that is evicted needs no discard().
  private final Bookmarks pages;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newFixedThreadPool(4);

  /** Starts to serve on loopback, with its pages in {@code folder}. Port 0 is any free one. */
  public WebForm(int port, Path folder, int maxPages) throws IOException {
    DataFolder data = new DataFolder(folder);
    flows = Order.flows(data.key());
    pages = new Bookmarks(data.pages(), maxPages);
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
      Optional<Flows.Paused<?>> page = pages.find(id).flatMap(this::load);
      boolean isQuestion = page.isPresent() && page.get().effect() == Order.ASK;
      if (id.isEmpty() && method.equals("GET")) {
        redirect(exchange, flows.start(Order.take()));
      } else if (page.isEmpty() && !id.isEmpty()) {
        send(exchange, 404, Html.message("This page has expired, or never existed."));
      } else if (isQuestion && method.equals("POST")) {
        resume(exchange, page.get().stored());
      } else if (page.isPresent() && method.equals("GET")) {
        String text = (String) page.get().argument();
        send(exchange, 200, isQuestion ? Html.question(text) : Html.message(text));
      } else {
        exchange.getResponseHeaders().set("Allow", isQuestion ? "GET, POST" : "GET");
        exchange.sendResponseHeaders(405, -1);
      }
    }
  }

  private Optional<Flows.Paused<?>> load(String stored) {
    try {
      return Optional.of(flows.inspect(stored));
    } catch (StoredFlowException refused) {
      LoggerFactory.getLogger(WebForm.class).warn(refused.getMessage());
      return Optional.empty();
    }
  }

  private void resume(HttpExchange exchange, String stored) throws IOException {
    Optional<String> answer = answerIn(exchange.getRequestBody().readNBytes(MAX_BODY_BYTES + 1));
    if (answer.isPresent()) {
      redirect(exchange, flows.resume(stored, Order.ASK, answer.get()));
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
  private void redirect(HttpExchange exchange, Flows.Outcome<?> next) throws IOException {
    String id = pages.add(((Flows.Paused<?>) next).stored());
    exchange.getResponseHeaders().set("Location", "/" + id);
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

  public static void main(String[] args) {
    DataFolder data = new DataFolder(Path.of(args.length > 1 ? args[1] : DEFAULT_FOLDER));
    try {
      String port = args.length > 0 ? args[0] : data.lastPort();
      if (args.length > 2 || !port.matches("[0-9]{1,5}") || Integer.parseInt(port) > 65_535) {
        quit("usage: ./example web-form [PORT [DIR]]   (PORT: up to 65535; 0 is a free one)");
      }
      URI address = new WebForm(Integer.parseInt(port), data.path(), MAX_PAGES).address();
      data.rememberPort(address.getPort());
      System.out.println("Open " + address + " in a browser. Ctrl-C stops the server.");
      System.out.println("Its pages are kept in " + data.path() + ", and outlive a restart.");
    } catch (BindException taken) {
      quit("web-form: the port: " + taken.getMessage() + ". Give another, or 0 for a free one.");
    } catch (IOException failure) {
      quit("web-form: cannot use the folder " + data.path() + ": " + failure + ". Give another.");
    }
  }

  private static void quit(String message) {
    System.err.println(message);
    System.exit(2);
  }
}
