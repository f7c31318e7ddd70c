package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.ASK;
import static dev.segno.test.durable.Fixtures.KEY;
import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.jsonOf;
import static dev.segno.test.durable.Fixtures.result;
import static dev.segno.test.durable.Fixtures.sign;
import static dev.segno.test.durable.Fixtures.stored;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.durable.Flows;
import javax.crypto.SecretKey;
import org.junit.jupiter.api.Test;

class SigningTest {
  private static final SecretKey NEW_KEY = Fixtures.key("another key, also of 32 letters.");
  private static final Flows FLOWS = Fixtures.builder().build();

  private final String stored = stored(FLOWS.start(Samples.labelled()));

  @Test
  void theSignatureIsTheOneThatTheManualDescribes() {
    assertThat(stored).isEqualTo(sign(jsonOf(stored)));
  }

  @Test
  void aChangeOfAnyCharacterIsRefused() {
    for (int at = 0; at < stored.length(); at++) {
      StringBuilder changed = new StringBuilder(stored);
      changed.setCharAt(at, (char) (stored.charAt(at) ^ 1));
      String cut = stored.substring(0, at);
      assertRefused(() -> FLOWS.inspect(changed.toString()))
          .containsPattern("signature|unknown key");
      assertRefused(() -> FLOWS.inspect(cut)).contains("signature");
    }
  }

  @Test
  void theSignatureIsCheckedBeforeTheTextIsParsed() {
    String trailer = stored.substring(stored.indexOf('\n'));
    assertRefused(() -> FLOWS.inspect("not JSON" + trailer)).contains("signature does not match");
    assertRefused(() -> FLOWS.inspect(sign("not JSON"))).contains("malformed");
  }

  @Test
  void aFlowMovesToTheNewKeyAtItsNextPause() {
    Flows rotating = FLOWS.toBuilder().signedWith(NEW_KEY).alsoAccepts(KEY).build();
    Flows rotated = FLOWS.toBuilder().signedWith(NEW_KEY).build();
    String next = stored(rotating.resume(stored, ASK, "a"));
    assertThat(result(rotated, next, "b")).isEqualTo("ab");
    assertRefused(() -> rotated.inspect(stored)).contains("unknown key", "alsoAccepts(...)");
  }
}
