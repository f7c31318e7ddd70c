package dev.segno.durable.jdbc;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names one pause of one flow. Users see its text, such as {@code claim-17:3}. */
record PauseKey(String flowId, long number) {
  private static final int LONGEST_ID = 200;
  private static final Pattern FORM = Pattern.compile("(.{1,200}):([1-9][0-9]{0,17})");

  static PauseKey parse(String key) {
    Matcher parts = FORM.matcher(Objects.requireNonNull(key, "key"));
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          Texts.quoted(key)
              + " is not the key of a pause, which looks like 'claim-17:3'. Pass FlowStatus.key(),"
              + " or the key that came with the question.");
    }
    return new PauseKey(checkedId(parts.group(1)), Long.parseLong(parts.group(2)));
  }

  static String checkedId(String id) {
    if (Objects.requireNonNull(id, "id").isEmpty()
        || id.length() > LONGEST_ID
        || !Texts.isPlain(id)) {
      throw new IllegalArgumentException(
          "%s cannot be the id of a flow. Use 1 to %d characters, none of them a control character."
              .formatted(Texts.quoted(id), LONGEST_ID));
    }
    return id;
  }

  @Override
  public String toString() {
    return flowId + ":" + number;
  }
}
