package dev.segno.test.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.examples.webform.Order;
import dev.segno.examples.webform.WebForm;
import java.io.IOException;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class WebFormTest {
  private static final int MAX_PAGES = 8;
  private static final HttpClient BROWSER =
      HttpClient.newBuilder()
          .proxy(HttpClient.Builder.NO_PROXY)
          .followRedirects(HttpClient.Redirect.NORMAL)
          .build();

  @TempDir private Path folder;
  @AutoClose private WebForm form;

  @BeforeEach
  void start() throws IOException {
    form = new WebForm(0, folder, MAX_PAGES);
  }

  /** The new server has another port, because a test cannot be sure to get the same one again. */
  private void restart() throws IOException {
    form.close();
    start();
  }

  private HttpRequest.Builder requestFor(HttpResponse<String> page) {
    return HttpRequest.newBuilder(form.address().resolve(page.uri().getPath()));
  }

  private static HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    return BROWSER.send(request.build(), HttpResponse.BodyHandlers.ofString());
  }

  private HttpResponse<String> firstPage() throws Exception {
    return send(HttpRequest.newBuilder(form.address()));
  }

  private HttpResponse<String> reload(HttpResponse<String> page) throws Exception {
    return send(requestFor(page));
  }

  private HttpResponse<String> post(HttpResponse<String> page, String body) throws Exception {
    return send(requestFor(page).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  private HttpResponse<String> answer(HttpResponse<String> page, String text) throws Exception {
    return post(page, "answer=" + URLEncoder.encode(text, UTF_8));
  }

  @Test
  void goingBackResumesAnEarlierContinuationAndLeavesTheLaterOneIntact() throws Exception {
    HttpResponse<String> drink = answer(firstPage(), "Zoë");
    HttpResponse<String> tea = answer(drink, "tea");
    assertThat(answer(tea, "2").body()).contains("Ordered for Zoë: 2 x tea.");
    assertThat(reload(drink).body()).contains("What would you like to drink, Zoë?");
    assertThat(answer(answer(drink, "cocoa"), "1").body()).contains("Ordered for Zoë: 1 x cocoa.");
    assertThat(answer(tea, "3").body()).contains("Ordered for Zoë: 3 x tea.");
  }

  @Test
  void everyPageOutlivesARestart() throws Exception {
    HttpResponse<String> drink = answer(firstPage(), "Zoë");
    HttpResponse<String> tea = answer(drink, "tea");
    restart();
    HttpResponse<String> receipt = answer(tea, "2");
    restart();
    assertThat(reload(receipt).body()).contains("Ordered for Zoë: 2 x tea.");
    assertThat(answer(receipt, "more").statusCode()).isEqualTo(405);
    assertThat(answer(answer(drink, "cocoa"), "1").body()).contains("Ordered for Zoë: 1 x cocoa.");
  }

  @Test
  void aPageThatWasChangedOnTheDiskCountsAsExpired() throws Exception {
    HttpResponse<String> drink = answer(firstPage(), "Ada");
    Path file = folder.resolve("pages" + drink.uri().getPath());
    Files.writeString(file, Files.readString(file).replace("Ada", "Eve"));
    assertThat(reload(drink).statusCode()).isEqualTo(404);
  }

  @Test
  void theDialogueCanLoadEveryPauseThatItsLockFileRecords() {
    Path lock = Path.of("../examples/segno-flows.lock");
    Order.flows(new SecretKeySpec(new byte[32], "HmacSHA256")).checkLock(lock);
    assertThat(lock).content().contains("{\"call\":\"order\",\"at\":\"cups again\"");
  }

  @Test
  void aWrongNumberIsAskedForAgain() throws Exception {
    HttpResponse<String> again = answer(answer(answer(firstPage(), "Ada"), "tea"), "lots");
    assertThat(again.body()).contains("Please give a number");
    assertThat(answer(again, "9").body()).contains("Ordered for Ada: 9 x tea.");
  }

  @Test
  void anAnswerStaysText() throws Exception {
    assertThat(answer(firstPage(), "<b>Tom & Jerry</b> 100%s").body())
        .contains("&lt;b&gt;Tom &amp; Jerry&lt;/b&gt; 100%s");
  }

  @Test
  void eachPageHasItsOwnLongIdOnLoopback() throws Exception {
    assertThat(firstPage().uri().toString())
        .matches("http://127\\.0\\.0\\.1:\\d+/[0-9a-f]{32}")
        .isNotEqualTo(firstPage().uri().toString());
  }

  @Test
  void theLeastRecentlyUsedPageExpires() throws Exception {
    HttpResponse<String> used = firstPage();
    HttpResponse<String> idle = firstPage();
    reload(used);
    for (int i = 0; i < MAX_PAGES - 1; i++) {
      firstPage();
    }
    assertThat(reload(used).statusCode()).isEqualTo(200);
    HttpResponse<String> expired = answer(idle, "Ada");
    assertThat(expired.statusCode()).isEqualTo(404);
    assertThat(expired.body()).contains("has expired", "Start again");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "answer=+", "answer=%zz", "other=1"})
  void aMalformedAnswerIsRefusedAndThePageSurvives(String body) throws Exception {
    HttpResponse<String> page = firstPage();
    assertThat(post(page, body).statusCode()).isEqualTo(400);
    assertThat(answer(page, "Ada").body()).contains("drink, Ada?");
  }

  @Test
  void anAnswerMayHaveTwoHundredCharactersAndNoMore() throws Exception {
    HttpResponse<String> page = firstPage();
    assertThat(answer(page, "茶".repeat(200)).statusCode()).isEqualTo(200);
    assertThat(answer(page, "茶".repeat(201)).statusCode()).isEqualTo(400);
    assertThat(answer(page, "x".repeat(201)).statusCode()).isEqualTo(400);
  }
}
