package dev.segno.durable;

import static dev.segno.durable.Codec.Kind.IMMUTABLE;
import static dev.segno.durable.Codec.Kind.MUTABLE;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stores the JDK's lists, sets and maps. A mutable one comes back as the same class. A view, such
 * as {@code subList} or {@code unmodifiableList}, is not among them, because it would come back cut
 * off from the collection that it shows.
 */
final class CollectionCodecs {
  private CollectionCodecs() {}

  /** Passes each codec on, with the classes that it stores. */
  @SuppressWarnings("JdkObsolete") // A LinkedList comes back as what it was.
  static void addTo(BiConsumer<Codec, List<Class<?>>> table) {
    Stream.of(
            collection("arrayList", ArrayList::new),
            collection("linkedList", LinkedList::new),
            collection("arrayDeque", ArrayDeque::new),
            collection("hashSet", HashSet::new),
            collection("linkedHashSet", LinkedHashSet::new),
            collection("treeSet", TreeSet::new),
            map("hashMap", HashMap::new),
            map("linkedHashMap", LinkedHashMap::new),
            map("treeMap", TreeMap::new),
            map("concurrentHashMap", ConcurrentHashMap::new),
            new Codec(
                "fixedList",
                Arrays.asList().getClass(),
                MUTABLE,
                CollectionCodecs::writeItems,
                (content, in) -> Arrays.asList(in.readAll(content, new ArrayList<>()).toArray())))
        .forEach(codec -> table.accept(codec, List.of(codec.type())));
    table.accept(
        immutable(
            "list",
            List.class,
            (content, in) -> in.readAll(content, new ArrayList<>()).stream().toList()),
        classesOf(
            List.of(),
            List.of(1),
            List.of(1, 2, 3).subList(0, 1),
            Collections.emptyList(),
            Collections.singletonList(1),
            Collections.nCopies(1, 1)));
    table.accept(
        immutable(
            "set",
            Set.class,
            (content, in) -> new FrozenSet(in.readAll(content, new LinkedHashSet<>()))),
        classesOf(
            Set.of(),
            Set.of(1),
            Collections.emptySet(),
            Collections.singleton(1),
            new FrozenSet(Set.of())));
    table.accept(
        immutable(
            "map",
            Map.class,
            (content, in) -> new FrozenMap(readEntries(content, in, new LinkedHashMap<>()))),
        classesOf(
            Map.of(),
            Map.of(1, 1),
            Collections.emptyMap(),
            Collections.singletonMap(1, 1),
            new FrozenMap(Map.of())));
  }

  private static List<Class<?>> classesOf(Object... samples) {
    return Stream.of(samples).<Class<?>>map(Object::getClass).toList();
  }

  private static Codec immutable(
      String name, Class<?> type, BiFunction<@Nullable Object, ValueReader, Object> reading) {
    return new Codec(
        name,
        type,
        IMMUTABLE,
        type == Map.class ? CollectionCodecs::writeEntries : CollectionCodecs::writeItems,
        reading);
  }

  private static Codec collection(String name, Supplier<Collection<@Nullable Object>> empty) {
    return new Codec(
        name,
        empty.get().getClass(),
        MUTABLE,
        CollectionCodecs::writeItems,
        (content, in) -> in.readAll(content, in.created(empty.get())));
  }

  private static Codec map(String name, Supplier<Map<@Nullable Object, @Nullable Object>> empty) {
    return new Codec(
        name,
        empty.get().getClass(),
        MUTABLE,
        CollectionCodecs::writeEntries,
        (content, in) -> readEntries(content, in, in.created(empty.get())));
  }

  private static Object writeItems(Object items, ValueWriter out) {
    if (items instanceof SortedSet<?> sorted) {
      requireNaturalOrder(sorted.comparator());
    }
    return out.writeAll((Collection<?>) items);
  }

  private static Object writeEntries(Object map, ValueWriter out) {
    if (map instanceof SortedMap<?, ?> sorted) {
      requireNaturalOrder(sorted.comparator());
    }
    List<Object> entries = new ArrayList<>();
    for (Map.Entry<?, ?> entry : ((Map<?, ?>) map).entrySet()) {
      entries.add(writeEntry(entry, out));
    }
    if (map instanceof LinkedHashMap<?, ?> linked && isInAccessOrder(linked)) {
      throw new Refusal("a LinkedHashMap is in access order. Use one in insertion order.");
    }
    return entries;
  }

  private static void requireNaturalOrder(@Nullable Comparator<?> comparator) {
    if (comparator != null) {
      throw new Refusal(
          "a sorted collection has a comparator, which is code. Use the natural order, or hold"
              + " a list and sort it.");
    }
  }

  /** The class has no getter for its order, but a clone keeps it and can be tried. */
  @SuppressWarnings("NonApiType") // Only this class has an access order.
  private static boolean isInAccessOrder(LinkedHashMap<?, ?> map) {
    @SuppressWarnings("unchecked") // The clone is emptied first.
    Map<Integer, Integer> probe = (Map<Integer, Integer>) map.clone();
    probe.clear();
    probe.put(0, 0);
    probe.put(1, 0);
    probe.put(0, 1);
    return probe.keySet().iterator().next() == 1;
  }

  static Object writeEntry(Map.Entry<?, ?> entry, ValueWriter out) {
    return Arrays.asList(out.write(entry.getKey()), out.write(entry.getValue()));
  }

  static List<?> pair(@Nullable Object tree) {
    List<?> pair = Json.list(tree);
    if (pair.size() != 2) {
      throw Refusal.malformed("a key and a value are due");
    }
    return pair;
  }

  private static Map<@Nullable Object, @Nullable Object> readEntries(
      @Nullable Object content, ValueReader in, Map<@Nullable Object, @Nullable Object> map) {
    ValueReader.Keys keys = in.new Keys(map);
    List<?> entries = Json.list(content);
    for (Object entry : entries) {
      List<?> pair = pair(entry);
      map.put(keys.read(pair.get(0)), in.read(pair.get(1)));
    }
    ValueReader.requireDistinct(entries.size(), map.size());
    return map;
  }

  /**
   * What {@code Set.of} comes back as. That class orders its elements differently in each JVM, and
   * takes quadratic time for some hash codes.
   */
  private static final class FrozenSet extends AbstractSet<@Nullable Object> {
    private final Set<@Nullable Object> items;

    FrozenSet(Set<@Nullable Object> items) {
      this.items = Collections.unmodifiableSet(items);
    }

    @Override
    public Iterator<@Nullable Object> iterator() {
      return items.iterator();
    }

    @Override
    public boolean contains(@Nullable Object item) {
      return items.contains(item);
    }

    @Override
    public int size() {
      return items.size();
    }
  }

  /** What {@code Map.of} comes back as, for the reasons of {@link FrozenSet}. */
  private static final class FrozenMap extends AbstractMap<@Nullable Object, @Nullable Object> {
    private final Map<@Nullable Object, @Nullable Object> map;

    FrozenMap(Map<@Nullable Object, @Nullable Object> map) {
      this.map = Collections.unmodifiableMap(map);
    }

    @Override
    public Set<Entry<@Nullable Object, @Nullable Object>> entrySet() {
      return map.entrySet();
    }

    @Override
    public boolean containsKey(@Nullable Object key) {
      return map.containsKey(key);
    }

    @Override
    public @Nullable Object get(@Nullable Object key) {
      return map.get(key);
    }
  }
}
