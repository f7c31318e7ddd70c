package dev.segno.core;

import java.util.function.BiConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An immutable map from keys to values: a trie on five bits of the key's id at a time. */
public final class KeyMap {
  public static final KeyMap EMPTY = new KeyMap(0, 0, new Object[0]);

  private static final int BITS = 5;

  private final int occupied;
  private final int size;

  /** Pairs of a key and its value, or of null and a subtree. */
  private final @Nullable Object[] slots;

  private KeyMap(int occupied, int size, @Nullable Object[] slots) {
    this.occupied = occupied;
    this.size = size;
    this.slots = slots;
  }

  public int size() {
    return size;
  }

  /** The value of {@code key}, or {@link Key#ABSENT}. */
  public @Nullable Object get(Key key) {
    KeyMap node = this;
    for (long path = key.id; ; path >>>= BITS) {
      int bit = 1 << (int) path;
      if ((node.occupied & bit) == 0) {
        return Key.ABSENT;
      }
      int index = node.indexOf(bit);
      Object present = node.slots[index];
      if (present != null) {
        return present == key ? node.slots[index + 1] : Key.ABSENT;
      }
      node = (KeyMap) node.slots[index + 1];
    }
  }

  public KeyMap put(Key key, @Nullable Object value) {
    return put(key, value, 0);
  }

  /** This map with the entries of {@code newer}, which win. */
  public KeyMap putAll(KeyMap newer) {
    return size == 0 ? newer : newer.copyInto(this, key -> true);
  }

  public KeyMap filter(Predicate<Key> wanted) {
    return copyInto(EMPTY, wanted);
  }

  public void forEach(BiConsumer<Key, @Nullable Object> action) {
    for (int i = 0; i < slots.length; i += 2) {
      if (slots[i] instanceof Key key) {
        action.accept(key, slots[i + 1]);
      } else {
        ((KeyMap) slots[i + 1]).forEach(action);
      }
    }
  }

  private KeyMap copyInto(KeyMap target, Predicate<Key> wanted) {
    KeyMap result = target;
    for (int i = 0; i < slots.length; i += 2) {
      if (!(slots[i] instanceof Key key)) {
        result = ((KeyMap) slots[i + 1]).copyInto(result, wanted);
      } else if (wanted.test(key)) {
        result = result.put(key, slots[i + 1]);
      }
    }
    return result;
  }

  private KeyMap put(Key key, @Nullable Object value, int shift) {
    int bit = 1 << (int) (key.id >>> shift);
    int index = indexOf(bit);
    if ((occupied & bit) == 0) {
      @Nullable Object[] wider = new Object[slots.length + 2];
      System.arraycopy(slots, 0, wider, 0, index);
      System.arraycopy(slots, index, wider, index + 2, slots.length - index);
      wider[index] = key;
      wider[index + 1] = value;
      return new KeyMap(occupied | bit, size + 1, wider);
    }
    @Nullable Object[] copy = slots.clone();
    if (slots[index] == key) {
      copy[index + 1] = value;
      return new KeyMap(occupied, size, copy);
    }
    KeyMap before =
        slots[index] instanceof Key other
            ? EMPTY.put(other, slots[index + 1], shift + BITS)
            : (KeyMap) slots[index + 1];
    KeyMap after = before.put(key, value, shift + BITS);
    copy[index] = null;
    copy[index + 1] = after;
    return new KeyMap(occupied, size + after.size - before.size, copy);
  }

  private int indexOf(int bit) {
    return 2 * Integer.bitCount(occupied & (bit - 1));
  }
}
