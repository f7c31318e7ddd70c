package dev.segno.durable;

import java.util.Collection;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * Makes fresh objects from the JSON trees of one pause.
 *
 * <p>A tree is read only when something asks for it, so a local that today's code does not need may
 * be of a type that is gone. A reference therefore finds its target through an index of the whole
 * text, wherever that target stands.
 *
 * <p>References let a short text describe a value whose {@code hashCode} takes years, or never
 * returns. So the reader keeps track of what hashing each value would cost, and checks that before
 * the value goes into a set or a map.
 */
final class ValueReader {
  private static final long ENDLESS = 1L << 40;

  /** How many steps of hashing and comparing are allowed for each byte of the size limit. */
  private static final int STEPS_PER_BYTE = 16;

  /** An object that is loaded, or on its way. */
  private static final class Loaded {
    final int depth;

    /** Set early for a mutable object, which its own parts may then refer to. */
    @Nullable Object value;

    boolean isFinished;

    /** How many objects a call of hashCode would visit, and how deep it would go. */
    long hashSteps = 1;

    int hashDepth;

    /** The outermost unfinished object that this one leads to, which puts it in a cycle. */
    @Nullable Loaded reaches;

    Loaded(int depth) {
      this.depth = depth;
    }
  }

  private final Registry registry;
  private final Limits limits;
  private final Json.Node root;
  private final boolean isTrial;
  private final TypeCheck typeCheck;
  private final Map<Integer, Loaded> loaded = new HashMap<>();
  private @Nullable Map<Integer, Json.Node> definitions;
  private @Nullable Map<Object, Boolean> sharedMutables;
  private Loaded current = new Loaded(0);
  private long stepsLeft;

  // The cost of hashing the value that was read last.
  private long lastSteps;
  private int lastDepth;

  /** A trial reads what has just been written, to refuse at once what would not come back right. */
  ValueReader(Registry registry, Limits limits, Json.Node root, boolean isTrial) {
    this.registry = registry;
    this.limits = limits;
    this.root = root;
    this.isTrial = isTrial;
    this.typeCheck = new TypeCheck(registry);
    this.stepsLeft = (long) STEPS_PER_BYTE * limits.maxBytes();
  }

  boolean isTrial() {
    return isTrial;
  }

  boolean isSharedAndMutable(@Nullable Object value) {
    return sharedMutables != null && sharedMutables.containsKey(value);
  }

  boolean isLeaf(@Nullable Object value) {
    Codec codec = value == null ? null : registry.codecOf(value.getClass());
    return codec == null || codec.kind() == Codec.Kind.LEAF;
  }

  @Nullable String mismatch(@Nullable Object value, DeclaredType type) {
    return typeCheck.mismatch(value, type);
  }

  @Nullable Object read(@Nullable Object tree, DeclaredType type) {
    Object value = read(tree);
    String mismatch = mismatch(value, type);
    if (mismatch != null) {
      throw new Refusal(mismatch + ".");
    }
    return value;
  }

  /** The members of a call or an object, after the edits that fit them to today's code. */
  Map<String, @Nullable Object> migrated(
      Json.Node stored, Migration migration, Map<String, DeclaredType> wanted) {
    return isTrial || !migration.editsMembers()
        ? stored.members
        : new MigratedValues(this, migration).edit(stored.members, wanted);
  }

  /** Reads a local or a field. A refusal names the migration that would mend it. */
  @Nullable Object readMember(
      Map<String, @Nullable Object> members, String name, DeclaredType type, Migration migration) {
    if (!members.containsKey(name)) {
      throw migration.missing(name, members.keySet());
    }
    Object value = read(members.get(name));
    String mismatch = mismatch(value, type);
    if (mismatch != null) {
      throw isTrial
          ? new Refusal(mismatch + ". Declare a more general type, such as List, Set or Map.")
          : migration.retyped(name, mismatch);
    }
    return value;
  }

  @Nullable Object read(@Nullable Object tree) {
    if (tree instanceof Json.Node node) {
      return readNode(node);
    }
    if (tree instanceof List) {
      throw Refusal.malformed("an array stands where a value is due");
    }
    Object value = tree instanceof MigratedValues.Member member ? member.get() : tree;
    addCost(tree instanceof String text ? 1 + text.length() / 16 : 1, 0);
    return value;
  }

  /** Adds the elements of a JSON array to {@code items}. */
  <C extends Collection<@Nullable Object>> C readAll(@Nullable Object content, C items) {
    Keys keys = items instanceof Set ? new Keys(items) : null;
    List<?> trees = Json.list(content);
    for (Object tree : trees) {
      items.add(keys == null ? read(tree) : keys.read(tree));
    }
    requireDistinct(trees.size(), items.size());
    return items;
  }

  static void requireDistinct(int stored, int loaded) {
    if (stored != loaded) {
      throw new Refusal(
          "two keys of a set or a map are equal once they are loaded, so one would be lost.");
    }
  }

  /** Announces the mutable object that is being read, before its parts are. */
  <T> T created(T value) {
    current.value = value;
    return value;
  }

  private Object readNode(Json.Node node) {
    Integer id = node.has(ValueWriter.ID) ? Json.integer(node.get(ValueWriter.ID)) : null;
    if (node.members.size() != (id == null ? 1 : 2)) {
      throw Refusal.malformed("a value must have one type");
    }
    if (id != null && loaded.containsKey(id)) {
      return use(loaded.get(id));
    }
    String type = null;
    for (String name : node.members.keySet()) {
      type = name.equals(ValueWriter.ID) ? type : name;
    }
    Object content = node.get(type);
    if (id == null && type.equals(ValueWriter.REFERENCE)) {
      Loaded known = loaded.get(Json.integer(content));
      return known != null ? use(known) : readNode(definitionOf(Json.integer(content)));
    }
    if (id == null && type.equals(ValueWriter.CONSTANT)) {
      addCost(1, 0);
      return registry.constantNamed(Json.text(content));
    }
    Codec codec = registry.codecNamed(type);
    if (codec == null) {
      throw Registry.unknownType(type);
    }
    return use(load(codec, content, id));
  }

  private Loaded load(Codec codec, @Nullable Object content, @Nullable Integer id) {
    Loaded outer = current;
    Loaded made = new Loaded(outer.depth + 1);
    if (made.depth > limits.maxDepth()) {
      throw limits.tooDeep();
    }
    if (id != null) {
      loaded.put(id, made);
    }
    current = made;
    Object value;
    try {
      value = codec.reading().apply(content, this);
    } catch (RuntimeException failure) {
      throw Refusal.failureOf("loading a " + codec.type().getSimpleName(), failure);
    } finally {
      current = outer;
    }
    if (made.value == null && made.reaches != null) {
      throw cycleThrough(codec.type().getSimpleName());
    }
    made.value = value;
    made.isFinished = true;
    if (isTrial && id != null && codec.kind() == Codec.Kind.MUTABLE) {
      sharedMutables = sharedMutables == null ? new IdentityHashMap<>() : sharedMutables;
      sharedMutables.put(value, true);
    }
    return made;
  }

  /** Makes {@code part} a part of the current object. */
  private Object use(Loaded part) {
    if (part.value == null) {
      throw cycleThrough("a record or another immutable value");
    }
    Loaded open = part;
    while (open != null && open.isFinished) {
      open = open.reaches == open ? null : open.reaches;
    }
    if (open != null && (current.reaches == null || open.depth < current.reaches.depth)) {
      current.reaches = open;
    }
    if (registry.hashesByIdentity(part.value)) {
      addCost(1, 0);
    } else {
      addCost(part.isFinished ? part.hashSteps : ENDLESS, part.hashDepth + 1);
    }
    return part.value;
  }

  private static Refusal cycleThrough(String type) {
    return new Refusal(
        "values refer to each other in a cycle through "
            + type
            + ", which needs its parts before it can be made. Break the cycle, or use mutable"
            + " classes for it.");
  }

  private void addCost(long steps, int depth) {
    lastSteps = steps;
    lastDepth = depth;
    current.hashSteps = Math.min(ENDLESS, current.hashSteps + steps);
    current.hashDepth = Math.max(current.hashDepth, depth);
  }

  private Json.Node definitionOf(int id) {
    if (definitions == null) {
      definitions = new HashMap<>();
      index(root, definitions);
    }
    Json.Node definition = definitions.get(id);
    if (definition == null) {
      throw Refusal.malformed("no value has the id " + id);
    }
    return definition;
  }

  private static void index(@Nullable Object tree, Map<Integer, Json.Node> found) {
    if (tree instanceof Json.Node node) {
      if (node.members.get(ValueWriter.ID) instanceof Integer id) {
        found.putIfAbsent(id, node);
      }
      for (Object member : node.members.values()) {
        index(member, found);
      }
    } else if (tree instanceof List<?> items) {
      for (Object item : items) {
        index(item, found);
      }
    }
  }

  /** Reads the keys of one set or map, and charges what adding them will cost. */
  final class Keys {
    private final @Nullable Map<Integer, Integer> timesSeen;
    private boolean hasOnlyStrings = true;

    Keys(Object collection) {
      boolean isSorted = collection instanceof SortedSet || collection instanceof SortedMap;
      timesSeen = isSorted ? null : new HashMap<>();
    }

    @Nullable Object read(@Nullable Object tree) {
      Object key = ValueReader.this.read(tree);
      long steps = lastSteps;
      if (lastDepth > limits.maxDepth() && steps < ENDLESS) {
        throw limits.tooDeep();
      }
      charge(steps);
      // A hash table compares colliding keys one by one, unless it can sort them all.
      hasOnlyStrings &= key instanceof String;
      if (timesSeen != null) {
        int collisions = timesSeen.merge(Objects.hashCode(key), 1, Integer::sum) - 1;
        charge(hasOnlyStrings ? 0 : steps * collisions);
      }
      return key;
    }

    private void charge(long steps) {
      stepsLeft -= steps;
      if (stepsLeft < 0) {
        throw new Refusal(
            "the keys of a set or a map would take too long to hash: they are huge, collide, or"
                + " lie in a cycle. Use small keys, such as ids.");
      }
    }
  }
}
