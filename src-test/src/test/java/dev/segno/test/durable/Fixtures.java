package dev.segno.test.durable;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.segno.durable.Flows;
import dev.segno.durable.StoredFlowException;
import dev.segno.effect.Effect;
import java.security.GeneralSecurityException;
import java.util.Base64;
import javax.crypto.Mac;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import org.assertj.core.api.AbstractStringAssert;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** What the tests of stored flows share. It is public for the flows that they compile. */
public final class Fixtures {
  public static final Effect<String, String> ASK = Effect.named("ask");
  public static final Effect<String, Boolean> APPROVE = Effect.named("approve");

  /** The committed samples are signed with this key. */
  static final SecretKey KEY = key("a key for tests, of thirty-two B");

  private Fixtures() {}

  static SecretKey key(String text) {
    return new SecretKeySpec(text.getBytes(US_ASCII), "HmacSHA256");
  }

  static Flows.Builder builder() {
    return Flows.builder().pausesAt(ASK, APPROVE).signedWith(KEY);
  }

  static String stored(Flows.Outcome<?> outcome) {
    assertThat(outcome).isInstanceOf(Flows.Paused.class);
    return ((Flows.Paused<?>) outcome).stored();
  }

  /** Gives each answer in turn, to the effect that takes its type. */
  static Flows.Outcome<?> answer(Flows flows, String stored, Object... answers) {
    Flows.Outcome<?> outcome = flows.inspect(stored);
    for (Object answer : answers) {
      outcome =
          answer instanceof Boolean agreed
              ? flows.resume(stored(outcome), APPROVE, agreed)
              : flows.resume(stored(outcome), ASK, (String) answer);
    }
    return outcome;
  }

  /** The result of a flow that ends after these answers. */
  static Object result(Flows flows, String stored, Object... answers) {
    Flows.Outcome<?> outcome = answer(flows, stored, answers);
    assertThat(outcome).isInstanceOf(Flows.Done.class);
    return ((Flows.Done<?>) outcome).value();
  }

  static AbstractStringAssert<?> assertRefused(ThrowingCallable action) {
    return assertThat(
        assertThatExceptionOfType(StoredFlowException.class)
            .isThrownBy(action)
            .actual()
            .getMessage());
  }

  static String jsonOf(String stored) {
    return stored.substring(0, stored.lastIndexOf('\n'));
  }

  /** Signs as the manual describes it, with none of the product's code. */
  static String sign(String json) {
    return json + "\n" + mac("segno key id").substring(0, 8) + "." + mac(json);
  }

  private static String mac(String text) {
    try {
      Mac mac = Mac.getInstance("HmacSHA256");
      mac.init(KEY);
      return Base64.getUrlEncoder()
          .withoutPadding()
          .encodeToString(mac.doFinal(text.getBytes(UTF_8)));
    } catch (GeneralSecurityException failure) {
      throw new AssertionError(failure);
    }
  }
}
