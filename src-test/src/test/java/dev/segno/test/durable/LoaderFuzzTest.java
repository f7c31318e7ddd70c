package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.jsonOf;
import static dev.segno.test.durable.Fixtures.sign;
import static dev.segno.test.durable.Samples.FLOWS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.ControlException;
import dev.segno.UncheckedException;
import dev.segno.durable.StoredFlowException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * Damages the committed samples at random. The properties {@code segno.fuzz.seed} and {@code
 * segno.fuzz.cases} give a longer run.
 */
class LoaderFuzzTest {
  private static final int CASES = Integer.getInteger("segno.fuzz.cases", 5_000);
  private static final Pattern TOKEN = Pattern.compile("\"(?:[^\"\\\\]|\\\\.)*+\"|-?\\d+|[a-z]+");
  private static final List<String> ODD_PIECES =
      List.of(
          "null",
          "-1",
          "2147483648",
          "1e400",
          "0.5",
          "\"\"",
          "[]",
          "{}",
          "\"@id\"",
          "\"ref\"",
          "\"../../x\"",
          "\"a\\nb\"",
          "\"[]\"",
          "\"bytes[]\"",
          "\"skip\"",
          "{\"ref\":0}",
          "{\"ref\":0,\"@id\":0}",
          "{\"@id\":0}",
          "{\"list\":[{\"ref\":9}],\"@id\":9}",
          "{\"arrayList\":[{\"ref\":8}],\"@id\":8}",
          "{\"clauseOf\":\"confirming\",\"skip\":1}");

  private final Random random = new Random(Long.getLong("segno.fuzz.seed", 17));
  private final List<String> texts =
      Stream.concat(Samples.ALL.stream().map(Samples.Sample::name), Stream.of("values"))
          .map(Samples::committed)
          .toList();
  private final List<String> pieces =
      Stream.concat(texts.stream().flatMap(LoaderFuzzTest::piecesOf), ODD_PIECES.stream())
          .distinct()
          .toList();

  private record Span(int start, int end) {}

  private static Stream<String> piecesOf(String text) {
    String json = jsonOf(text);
    return spansOf(json).stream().map(span -> json.substring(span.start, span.end));
  }

  /** Every token, and every bracketed part. */
  private static List<Span> spansOf(String json) {
    List<Span> spans = new ArrayList<>();
    StringBuilder bare = new StringBuilder(json);
    for (MatchResult token : TOKEN.matcher(json).results().toList()) {
      spans.add(new Span(token.start(), token.end()));
      bare.replace(token.start(), token.end(), " ".repeat(token.end() - token.start()));
    }
    List<Integer> open = new ArrayList<>();
    for (int at = 0; at < bare.length(); at++) {
      if ("[{".indexOf(bare.charAt(at)) >= 0) {
        open.add(at);
      } else if ("]}".indexOf(bare.charAt(at)) >= 0 && !open.isEmpty()) {
        spans.add(new Span(open.remove(open.size() - 1), at + 1));
      }
    }
    return spans;
  }

  private <T> T oneOf(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String damage(String text) {
    List<Span> spans = spansOf(text);
    if (spans.isEmpty() || random.nextInt(8) == 0) {
      int at = random.nextInt(text.length());
      return text.substring(0, at) + (char) random.nextInt(256) + text.substring(at + 1);
    }
    Span span = oneOf(spans);
    String old = text.substring(span.start, span.end);
    String piece = oneOf(random.nextInt(4) == 0 ? ODD_PIECES : pieces);
    for (int i = 0; i < 3 && piece.charAt(0) != old.charAt(0); i++) {
      piece = oneOf(pieces); // A piece of the same kind gets further into the loader.
    }
    String added = random.nextInt(5) == 0 ? old + "," + piece : piece;
    return text.substring(0, span.start) + added + text.substring(span.end);
  }

  @Test
  void damagedTextIsRefusedByItsSignature() {
    for (int i = 0; i < CASES / 10; i++) {
      String text = oneOf(texts);
      String damaged = damage(text);
      if (!damaged.equals(text)) {
        assertRefused(() -> FLOWS.inspect(damaged)).containsPattern("signature|unknown key");
      }
    }
  }

  @Test
  void damagedTextWithAValidSignatureLoadsOrIsRefusedOnOneLine() {
    int loaded = 0;
    for (int i = 0; i < CASES; i++) {
      String json = jsonOf(oneOf(texts));
      boolean isPause = json.contains("\"stack\"");
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        json = damage(json);
      }
      try {
        load(sign(json), isPause);
        loaded++;
      } catch (StoredFlowException refused) {
        assertThat(refused.getMessage()).as(json).hasLineCount(1).hasSizeLessThan(2000);
      } catch (RuntimeException | StackOverflowError failure) {
        throw new AssertionError("case " + i + ": " + json, failure);
      }
    }
    assertThat(loaded).isBetween(CASES / 50, CASES / 2);
  }

  /** What loads must also run. A forged value may fail the flow's code, but not Segno's. */
  private static void load(String text, boolean isPause) {
    if (!isPause) {
      FLOWS.storeValue(FLOWS.loadValue(text));
      return;
    }
    boolean asks = FLOWS.inspect(text).effect() == Fixtures.ASK;
    try {
      Fixtures.answer(FLOWS, text, asks ? "a" : (Object) true);
    } catch (ControlException expected) {
      // The stack lacks a handler or a state that the flow uses.
    } catch (RuntimeException failure) {
      if (!isFromTheFlow(failure)) {
        throw failure;
      }
    }
  }

  /** A loaded exception has no stack trace, and the JIT drops that of a frequent one. */
  private static boolean isFromTheFlow(RuntimeException failure) {
    Throwable thrown = failure instanceof UncheckedException ? failure.getCause() : failure;
    return Stream.of(thrown.getStackTrace())
        .map(StackTraceElement::getClassName)
        .filter(name -> name.startsWith("dev.segno."))
        .findFirst()
        .map(name -> name.startsWith(Samples.class.getName()))
        .orElse(true);
  }
}
