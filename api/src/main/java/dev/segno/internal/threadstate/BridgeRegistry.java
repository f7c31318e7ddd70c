package dev.segno.internal.threadstate;

import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;

/** One bridge for each MDC key or thread-local, kept only while some program holds it. */
public final class BridgeRegistry<K> {
  private final ConcurrentMap<K, Entry> entries = new ConcurrentHashMap<>();
  private final ReferenceQueue<Bridge> collected = new ReferenceQueue<>();
  private final Function<K, Bridge> factory;

  private final class Entry extends WeakReference<Bridge> {
    private final K key;

    Entry(K key, Bridge bridge) {
      super(bridge, collected);
      this.key = key;
    }

    void forget() {
      entries.remove(key, this);
    }
  }

  public BridgeRegistry(Function<K, Bridge> factory) {
    this.factory = factory;
  }

  public Bridge to(K key) {
    while (true) {
      Entry known = entries.get(key);
      Bridge bridge = known == null ? null : known.get();
      if (bridge != null) {
        return bridge;
      }
      forgetCollected();
      Bridge made = factory.apply(key);
      Entry entry = new Entry(key, made);
      if (known == null
          ? entries.putIfAbsent(key, entry) == null
          : entries.replace(key, known, entry)) {
        return made;
      }
    }
  }

  private void forgetCollected() {
    for (Reference<?> dead = collected.poll(); dead != null; dead = collected.poll()) {
      ((BridgeRegistry<?>.Entry) dead).forget();
    }
  }
}
