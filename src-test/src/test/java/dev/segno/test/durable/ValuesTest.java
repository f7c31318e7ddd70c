package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.jsonOf;
import static dev.segno.test.durable.Fixtures.sign;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.durable.Flows;
import dev.segno.durable.Migration;
import dev.segno.effect.Effect;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.YearMonth;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A value comes back as it was, sharing included, or is refused when it is stored. */
class ValuesTest {
  sealed interface Shape {}

  record Circle(double radius) implements Shape {}

  enum Corner implements Shape {
    SHARP {}
  }

  record Box<T>(T content) {}

  record Boxes(Box<String> box) {}

  record Copying(List<String> items) {
    Copying {
      items = new ArrayList<>(items);
    }
  }

  record Greeting(String text) {
    Greeting {
      text = "Dear " + text;
    }
  }

  record Positive(int number) {
    Positive {
      if (number <= 0) {
        throw new IllegalArgumentException("not positive");
      }
    }
  }

  static class Named {
    private String name = "unnamed";
  }

  static final class Node extends Named {
    final Set<Node> neighbours = new HashSet<>();
    transient Thread cache;
  }

  static final class OutOfStock extends RuntimeException {
    private static final long serialVersionUID = 1;
    final String item;

    OutOfStock(String item) {
      super("no " + item + " left");
      this.item = item;
    }
  }

  static final class Shouting extends RuntimeException {
    private static final long serialVersionUID = 1;

    Shouting(String text) {
      super(text + " " + text);
    }
  }

  static final class NeedsArgument {
    NeedsArgument(int unused) {}
  }

  private static final Flows FLOWS =
      Fixtures.builder()
          .types(Shape.class, Box.class, Boxes.class, Copying.class, Greeting.class)
          .types(Positive.class, Node.class, OutOfStock.class, Shouting.class)
          .type("Path", Path.class, String.class, Path::toString, text -> Path.of(text))
          .build();

  @SuppressWarnings("unchecked")
  private static <T> T copy(T value) {
    return (T) FLOWS.loadValue(FLOWS.storeValue(value));
  }

  private static Object load(String json) {
    return FLOWS.loadValue(sign("{\"segno\":1,\"value\":" + json + "}"));
  }

  static Stream<Object> equalAfterLoading() {
    return Stream.of(
        Stream.of(1, null).toList(),
        List.of(1, 2, 3).subList(1, 2),
        Collections.nCopies(3, "a"),
        Set.of("a", "b", "c"),
        Map.of(List.of(1), Set.of(2), List.of(2), Set.of()),
        List.of(new Circle(0.1 + 0.2), Corner.SHARP),
        new Boxes(new Box<>("a")),
        new Copying(List.of("a")),
        Path.of("a", "b"),
        YearMonth.of(12_345, 6),
        Double.NEGATIVE_INFINITY,
        '\ud800');
  }

  @ParameterizedTest
  @MethodSource("equalAfterLoading")
  void aValueIsEqualAfterLoadingAndCanBeStoredAgain(Object value) {
    assertThat(copy(copy(value))).isEqualTo(value);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "\0",
        "a\nb.c\r\n",
        "\ud800",
        "\udc00😀\ud800",
        "{\"ref\":0}",
        "\"\\",
        "\u2028"
      })
  void textStaysTextAndFitsATextColumn(String text) {
    String stored = FLOWS.storeValue(Map.of(text, text));
    assertThat(stored).doesNotContain("\0").hasLineCount(2);
    String fromDisk = new String(stored.getBytes(UTF_8), UTF_8);
    assertThat(FLOWS.loadValue(fromDisk)).isEqualTo(Map.of(text, text));
  }

  @Test
  void aListThatIsSharedInsideRecordsStaysShared() {
    List<String> shared = new ArrayList<>();
    List<Box<List<String>>> loaded =
        copy(List.of(new Box<>(shared), new Box<>(shared), new Box<>(new ArrayList<>())));
    loaded.get(0).content().add("a");
    assertThat(loaded)
        .extracting(Box::content)
        .containsExactly(List.of("a"), List.of("a"), List.of());
  }

  @Test
  void mutableObjectsMayFormACycleAndKeepTheirInheritedFields() {
    Node one = new Node();
    Node other = new Node();
    ((Named) one).name = "one";
    one.cache = Thread.currentThread();
    one.neighbours.add(other);
    other.neighbours.add(one);
    Node loaded = copy(one);
    assertThat(((Named) loaded).name).isEqualTo("one");
    assertThat(loaded.cache).isNull();
    assertThat(loaded.neighbours.iterator().next().neighbours).containsExactly(loaded);
  }

  @Test
  void aSharedImmutableValueIsWrittenOnce() {
    Object doubled = "leaf";
    for (int i = 0; i < 60; i++) {
      doubled = List.of(doubled, doubled);
    }
    assertThat(FLOWS.storeValue(copy(doubled))).hasSizeLessThan(2000);
  }

  @Test
  void anExceptionKeepsItsCauseAndWhatItSuppressed() {
    Exception failure = new UncheckedIOException("outer", new IOException("inner"));
    failure.addSuppressed(new SQLException("no table"));
    Exception loaded = copy(failure);
    assertThat(loaded).isInstanceOf(UncheckedIOException.class).hasMessage("outer");
    assertThat(loaded.getCause()).isInstanceOf(IOException.class).hasMessage("inner");
    assertThat(loaded.getSuppressed()[0]).hasMessage("java.sql.SQLException: no table");
    assertThat(copy(copy(new UncheckedIOException(new NoSuchFileException("f")))).getCause())
        .hasMessage("java.nio.file.NoSuchFileException: f");
    assertRefused(() -> copy(new SQLException()))
        .contains("java.sql.SQLException cannot be stored");
  }

  @ParameterizedTest
  @ValueSource(strings = {"tea", "", "no left"})
  void anExceptionWhoseConstructorAddsTextKeepsItsMessage(String item) {
    OutOfStock loaded = copy(copy(new OutOfStock(item)));
    assertThat(loaded).hasMessage("no " + item + " left");
    assertThat(loaded.item).isEqualTo(item);
  }

  @Test
  void anEntryComesBackAsACopyThatSaysSo() {
    Map.Entry<String, Integer> loaded = copy(copy(new TreeMap<>(Map.of("a", 1)).firstEntry()));
    assertThat(loaded).isEqualTo(Map.entry("a", 1));
    assertThatThrownBy(() -> loaded.setValue(2)).hasMessageContaining("put(entry.getKey(), value)");
  }

  @Test
  void whatWouldComeBackDifferentIsRefused() {
    assertRefused(() -> copy(new Shouting("stop"))).contains("another message");
    List<String> list = new ArrayList<>(List.of("a"));
    Copying copying = new Copying(list);
    assertRefused(() -> copy(Collections.unmodifiableList(list))).contains("Copy it into");
    assertRefused(() -> copy(list.subList(0, 1))).contains("Copy it into");
    assertRefused(() -> copy(new TreeSet<String>(Comparator.reverseOrder())))
        .contains("comparator");
    assertRefused(() -> copy(new LinkedHashMap<>(1, 1, true))).contains("access order");
    assertRefused(() -> copy(List.of(copying, copying.items())))
        .contains("the field 'items' (List<String>) of Copying", "would copy a mutable value");
    assertRefused(() -> copy(new Greeting("Ada"))).contains("would change the value again");
  }

  @Test
  void aCycleThroughARecordIsRefusedWhereverItIsEntered() {
    List<Object> list = new ArrayList<>();
    Box<Object> box = new Box<>(list);
    list.add(box);
    assertRefused(() -> copy(box)).contains("in a cycle through");
    assertRefused(() -> copy(list)).contains("in a cycle through");
  }

  @Test
  void aRecordsOwnChecksHoldForLoadedValues() {
    assertRefused(() -> load("{\"Positive\":{\"number\":0}}"))
        .contains("constructor", "not positive");
  }

  @Test
  void typeArgumentsAreCheckedInsideGenericRecords() {
    assertRefused(() -> load("{\"Boxes\":{\"box\":{\"Box\":{\"content\":1}}}}"))
        .contains("Integer is stored where String is due");
  }

  @ParameterizedTest
  @ValueSource(strings = {"java.lang.Thread", "Thread", "Thread[]", "failure.VirtualMachineError"})
  void onlyRegisteredTypesLoad(String type) {
    assertRefused(() -> load("{\"" + type + "\":{}}")).contains("'" + type + "' is not registered");
  }

  @Test
  void aNameFromTheTextCannotForgeALineOfALog() {
    assertRefused(() -> load("{\"name\":\"a\\nERROR\\u001b" + "x".repeat(5000) + "\"}"))
        .contains("'a\\nERROR\\u001b")
        .hasLineCount(1)
        .hasSizeLessThan(400);
  }

  @Test
  void theSizeLimitHoldsToTheByteInBothDirections() {
    String stored = FLOWS.storeValue("茶".repeat(100));
    int bytes = stored.getBytes(UTF_8).length;
    Flows exact = FLOWS.toBuilder().maxBytes(bytes).build();
    Flows smaller = FLOWS.toBuilder().maxBytes(bytes - 1).build();
    assertThat(exact.storeValue(exact.loadValue(stored))).isEqualTo(stored);
    assertRefused(() -> smaller.loadValue(stored)).contains("more than " + (bytes - 1) + " bytes");
    assertRefused(() -> smaller.storeValue("茶".repeat(100))).contains("maxBytes(...)");
  }

  @Test
  void aRunawayGraphIsRefusedBeforeItIsWalked() {
    assertRefused(() -> copy(Collections.nCopies(Integer.MAX_VALUE, 1))).contains("1048576 bytes");
    assertRefused(() -> copy(BigInteger.TEN.pow(3000))).contains("more than 2000 characters");
  }

  private static Object nested(int depth) {
    Object value = 1;
    for (int i = 0; i < depth; i++) {
      value = Map.of("key", value);
    }
    return value;
  }

  @Test
  void theDepthLimitHoldsInBothDirections() {
    Flows deep = FLOWS.toBuilder().maxDepth(200).build();
    assertThat(copy(nested(100))).isEqualTo(nested(100));
    assertThat(deep.loadValue(deep.storeValue(nested(200)))).isInstanceOf(Map.class);
    assertRefused(() -> copy(nested(101))).contains("nest more than 100 deep");
    assertRefused(() -> FLOWS.loadValue(deep.storeValue(nested(101)))).contains("maxDepth(...)");
    assertRefused(() -> load("[".repeat(500_000))).contains("nest more than 100 deep");
  }

  /** A list of {@code count} lists, each of which holds the one before it {@code width} times. */
  private static String chain(int count, int width) {
    return IntStream.range(1, count)
        .mapToObj(id -> Collections.nCopies(width, "{\"ref\":" + (id - 1) + "}") + ",\"@id\":" + id)
        .collect(Collectors.joining("},{\"list\":", "{\"list\":[],\"@id\":0},{\"list\":", "}"));
  }

  @Test
  void aKeyThatWouldTakeForeverToHashIsRefused() {
    String cyclic = "{\"hashSet\":[{\"arrayList\":[{\"ref\":0}],\"@id\":0}]}";
    String doubling = "{\"list\":[" + chain(80, 2) + ",{\"hashSet\":[{\"ref\":79}]}]}";
    String deep = "{\"list\":[" + chain(20_000, 1) + ",{\"hashSet\":[{\"ref\":19999}]}]}";
    String colliding =
        IntStream.range(0, 30_000)
            .mapToObj(n -> "{\"list\":[" + n + "," + -31 * n + "]}")
            .collect(Collectors.joining(",", "{\"set\":[", "]}"));
    assertRefused(() -> load(cyclic)).contains("too long to hash");
    assertRefused(() -> load(doubling)).contains("too long to hash");
    assertRefused(() -> load(deep)).contains("nest more than");
    assertRefused(() -> load(colliding)).contains("too long to hash");
  }

  @Test
  void usersTextMayCollideInAMap() {
    Map<String, Integer> colliding = new HashMap<>();
    for (int n = 0; n < 1 << 13; n++) {
      colliding.put(Integer.toBinaryString(n | 1 << 13).replace("0", "Aa").replace("1", "BB"), n);
    }
    assertThat(copy(colliding).equals(colliding)).isTrue();
  }

  @Test
  void aLargeMapOfOrdinaryKeysIsWithinTheLimits() {
    Map<List<Integer>, Integer> grid = new HashMap<>();
    IntStream.range(0, 20_000).forEach(n -> grid.put(List.of(n / 200, n % 200), n));
    assertThat(copy(grid).equals(grid)).isTrue();
  }

  @Test
  void aLaterVersionOfTheFormatIsRefusedByName() {
    String json = jsonOf(FLOWS.storeValue(1)).replace("\"segno\":1", "\"segno\":2");
    assertRefused(() -> FLOWS.loadValue(sign(json))).contains("version 2", "Upgrade");
  }

  @Test
  void aValueIsNoPause() {
    assertRefused(() -> FLOWS.inspect(FLOWS.storeValue(1))).contains("Use loadValue(...)");
  }

  @Test
  void mistakesInTheSettingsAreRefusedAtOnce() {
    assertThatIllegalStateException()
        .isThrownBy(() -> Flows.builder().build())
        .withMessageContaining("signedWith(...)");
    assertBadSetting(it -> it.types(NeedsArgument.class), "no constructor without parameters");
    assertBadSetting(it -> it.types(Thread.class), "belong to the JDK");
    assertBadSetting(it -> it.type("Box", Circle.class), "one name of its own");
    assertBadSetting(it -> it.type("list", Named.class), "starts with a capital letter");
    assertBadSetting(it -> it.pausesAt(Effect.named("ask")), "Two effects or constants are named");
    assertBadSetting(it -> it.migrate(Migration.ofType("Bxo")), "about nothing that is registered");
    assertBadSetting(it -> it.maxDepth(201), "between 1 and 200");
    assertBadSetting(it -> it.signedWith(Fixtures.key("short")), "at least 32 random bytes");
  }

  private static void assertBadSetting(UnaryOperator<Flows.Builder> setting, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> setting.apply(FLOWS.toBuilder()).build())
        .withMessageContaining(message);
  }
}
