package dev.segno.durable;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import javax.crypto.Mac;
import javax.crypto.SecretKey;

/**
 * Signs JSON, and checks a signature before anything else looks at the text.
 *
 * <pre>
 * JSON \n KEY-ID . HMAC-SHA256
 *         8        43 characters of base64url
 * </pre>
 */
final class Signer {
  private static final String ALGORITHM = "HmacSHA256";
  private static final int MIN_KEY_BYTES = 32;
  private static final int ID_LENGTH = 8;
  private static final int TRAILER_LENGTH = 1 + ID_LENGTH + 1 + 43;
  private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

  /** A key, and the id that is derived from it, so that nobody has to assign or track one. */
  record Key(SecretKey secret, String id) {
    static Key of(SecretKey secret) {
      byte[] bytes = secret.getEncoded(); // A key in a hardware module has none.
      if (bytes != null && bytes.length < MIN_KEY_BYTES) {
        throw new IllegalArgumentException(
            "A signing key needs at least %d random bytes, but this one has %d."
                .formatted(MIN_KEY_BYTES, bytes.length));
      }
      return new Key(
          secret, mac(secret, "segno key id".getBytes(US_ASCII)).substring(0, ID_LENGTH));
    }
  }

  private final List<Key> keys;
  private final Limits limits;

  /** The first key signs, and all are accepted. */
  Signer(List<Key> keys, Limits limits) {
    this.keys = keys;
    this.limits = limits;
  }

  String sign(byte[] json) {
    if (json.length > limits.maxBytes() - TRAILER_LENGTH) {
      throw limits.tooLarge();
    }
    Key key = keys.get(0);
    return new String(json, UTF_8) + "\n" + key.id + "." + mac(key.secret, json);
  }

  /** Gives the very bytes that were signed. */
  byte[] verify(String stored) {
    if (stored.length() > limits.maxBytes()) {
      throw limits.tooLarge();
    }
    int end = stored.length() - TRAILER_LENGTH;
    if (end < 0 || stored.charAt(end) != '\n' || stored.charAt(end + 1 + ID_LENGTH) != '.') {
      throw new Refusal(
          "the text does not end in a signature. Pass it exactly as it was given out, with"
              + " nothing cut off or added.");
    }
    byte[] json = stored.substring(0, end).getBytes(UTF_8);
    if (json.length > limits.maxBytes() - TRAILER_LENGTH) {
      throw limits.tooLarge();
    }
    String id = stored.substring(end + 1, end + 1 + ID_LENGTH);
    byte[] given = stored.substring(end + 2 + ID_LENGTH).getBytes(US_ASCII);
    if (!MessageDigest.isEqual(mac(keyWithId(id).secret, json).getBytes(US_ASCII), given)) {
      throw new Refusal(
          "the signature does not match, so the text was changed after it was stored. Keep it"
              + " as plain text: a JSON column rewrites it.");
    }
    return json;
  }

  private Key keyWithId(String id) {
    for (Key key : keys) {
      if (key.id.equals(id)) {
        return key;
      }
    }
    throw new Refusal(
        "the text was signed with an unknown key, whose id is "
            + Refusal.quote(id)
            + ". If that is an older key of yours, pass it to alsoAccepts(...).");
  }

  private static String mac(SecretKey secret, byte[] data) {
    try {
      Mac mac = Mac.getInstance(ALGORITHM);
      mac.init(secret);
      return BASE64.encodeToString(mac.doFinal(data));
    } catch (GeneralSecurityException unusable) {
      throw new IllegalArgumentException("The key cannot be used for " + ALGORITHM + ".", unusable);
    }
  }
}
