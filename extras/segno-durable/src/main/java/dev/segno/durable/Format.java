package dev.segno.durable;

import dev.segno.MarkKey;
import dev.segno.Parameter;
import dev.segno.durable.FlowTable.Local;
import dev.segno.durable.FlowTable.Site;
import dev.segno.effect.Effect;
import dev.segno.effect.State;
import dev.segno.internal.stored.Constants;
import dev.segno.internal.stored.Entry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads version 1 of the stored text, which docs/stored-flows.md specifies.
 *
 * <p>Whatever is written is at once read back, as a trial. So the reader alone holds the rules, and
 * text that could not be loaded is never given out.
 */
final class Format {
  private static final int VERSION = 1;

  /** A pause with all its values loaded. The stack runs from the outside in. */
  record Pause(Effect<?, ?> effect, @Nullable Object argument, List<Entry> stack) {}

  private final Registry registry;
  private final FlowIndex flows;
  private final Signer signer;
  private final Limits limits;

  Format(Registry registry, FlowIndex flows, Signer signer, Limits limits) {
    this.registry = registry;
    this.flows = flows;
    this.signer = signer;
    this.limits = limits;
  }

  String store(Pause pause) {
    ValueWriter out = new ValueWriter(registry, limits);
    Json.Node root = newRoot().with("effect", registry.nameOf(pause.effect));
    try {
      root.with("argument", out.write(pause.argument));
    } catch (Refusal refusal) {
      throw refusal.in("the argument of " + pause.effect);
    }
    List<Json.Node> stack = new ArrayList<>();
    for (Entry entry : pause.stack) {
      stack.add(entry instanceof Entry.Call call ? writeCall(call, out) : writeScope(entry, out));
    }
    readPause(root.with("stack", stack), true);
    return signer.sign(Json.write(root));
  }

  Pause load(String stored) {
    return readPause(open(stored, "stack", "a single value. Use loadValue(...)"), false);
  }

  String storeValue(@Nullable Object value) {
    Json.Node root = newRoot().with("value", new ValueWriter(registry, limits).write(value));
    new ValueReader(registry, limits, root, true).read(root.get("value"));
    return signer.sign(Json.write(root));
  }

  @Nullable Object loadValue(String stored) {
    Json.Node root = open(stored, "value", "a pause. Use resume(...) or inspect(...)");
    return new ValueReader(registry, limits, root, false).read(root.get("value"));
  }

  private static Json.Node newRoot() {
    return new Json.Node().with("segno", VERSION);
  }

  private Json.Node open(String stored, String member, String otherwise) {
    Json.Node root = Json.read(signer.verify(stored), limits);
    int version = Json.integer(root.get("segno"));
    if (version != VERSION) {
      throw new Refusal(
          ("the text has version %d of the format, and this release reads only version"
                  + " %d. Upgrade segno-durable.")
              .formatted(version, VERSION));
    }
    if (!root.has(member) && (root.has("stack") || root.has("value"))) {
      throw new Refusal("the text holds " + otherwise + ".");
    }
    return root;
  }

  private Json.Node writeCall(Entry.Call call, ValueWriter out) {
    FlowTable flow = flows.of(call.activation());
    Site site = flow.site(call.site());
    if (!site.isStorable()) {
      throw new Refusal(
              "the class file does not show where the method goes on after this finally block."
                  + " Move the try statement into a @Durable method of its own.")
          .in(flow.placeOf(site));
    }
    out.count(flow.name);
    out.count(site.label());
    Json.Node locals = new Json.Node();
    for (int i = 0; i < site.locals().size(); i++) {
      Local local = site.locals().get(i);
      try {
        out.count(local.name());
        locals.with(local.name(), out.write(local.fromHeld(call.locals().get(i))));
      } catch (Refusal refusal) {
        throw refusal.in(FlowTable.placeOf(local)).in(flow.placeOf(site));
      }
    }
    return new Json.Node().with("call", flow.name).with("at", site.label()).with("locals", locals);
  }

  private Json.Node writeScope(Entry entry, ValueWriter out) {
    if (entry instanceof Entry.Binding binding) {
      return writeValueOf("bind", binding.key(), binding.value(), out);
    }
    if (entry instanceof Entry.StateValue state) {
      return writeValueOf("state", state.state(), state.value(), out);
    }
    if (entry instanceof Entry.Handling handling) {
      return naming("handler", handling.handler(), out);
    }
    Entry.ClauseOf clause = (Entry.ClauseOf) entry;
    Json.Node node = naming("clauseOf", clause.handler(), out);
    return clause.skip() == 0 ? node : node.with("skip", clause.skip());
  }

  private Json.Node naming(String kind, Object constant, ValueWriter out) {
    return new Json.Node().with(kind, out.write(registry.nameOf(constant)));
  }

  private Json.Node writeValueOf(String kind, Object key, @Nullable Object value, ValueWriter out) {
    try {
      return naming(kind, key, out).with("value", out.write(value));
    } catch (Refusal refusal) {
      throw refusal.in("the value of " + key);
    }
  }

  private Pause readPause(Json.Node root, boolean isTrial) {
    ValueReader in = new ValueReader(registry, limits, root, isTrial);
    Effect<?, ?> effect = (Effect<?, ?>) constant(root, "effect", Effect.class::isInstance);
    Object argument;
    try {
      argument = in.read(root.get("argument"));
    } catch (Refusal refusal) {
      throw refusal.in("the argument of " + effect);
    }
    List<Entry> stack = new ArrayList<>();
    Map<Object, Integer> installed = new HashMap<>();
    for (Object tree : Json.list(root.get("stack"))) {
      Json.Node entry = Json.node(tree);
      if (entry.has("call")) {
        readCall(entry, in, stack);
      } else {
        stack.add(readScope(entry, in, installed));
      }
    }
    return new Pause(effect, argument, stack);
  }

  private void readCall(Json.Node entry, ValueReader in, List<Entry> stack) {
    Json.Node stored = Json.node(entry.get("locals"));
    List<FlowIndex.Place> places = flows.placesOf(entry.text("call"), entry.text("at"));
    if (places.size() > 1) {
      stored = MigratedValues.readOnce(stored, in);
    }
    for (FlowIndex.Place place : places) {
      FlowTable flow = place.flow();
      Site site = place.site();
      Migration migration = registry.migrations.of(Migration.Subject.FLOW, flow.name);
      Map<String, @Nullable Object> members = in.migrated(stored, migration, site.types());
      List<@Nullable Object> values = new ArrayList<>();
      for (Local local : site.locals()) {
        try {
          values.add(local.toHeld(in.readMember(members, local.name(), local.type(), migration)));
        } catch (Refusal refusal) {
          throw refusal.in(FlowTable.placeOf(local)).in(flow.placeOf(site));
        }
        if (local.isNeverNull() && values.get(values.size() - 1) == null) {
          throw Refusal.malformed(FlowTable.placeOf(local) + " is null");
        }
      }
      stack.add(new Entry.Call(flow.blank, site.number(), values));
    }
  }

  /** {@code installed} counts, for each handler, the entries that have installed it so far. */
  private Entry readScope(Json.Node entry, ValueReader in, Map<Object, Integer> installed) {
    if (entry.has("bind")) {
      Object key = constant(entry, "bind", it -> it instanceof Parameter || it instanceof MarkKey);
      return new Entry.Binding(key, readValueOf(key, entry, in));
    }
    if (entry.has("state")) {
      State<?> state = (State<?>) constant(entry, "state", State.class::isInstance);
      return new Entry.StateValue(state, readValueOf(state, entry, in));
    }
    if (entry.has("handler")) {
      Object handler = constant(entry, "handler", Constants::isHandler);
      installed.merge(handler, 1, Integer::sum);
      return new Entry.Handling(handler);
    }
    if (!entry.has("clauseOf")) {
      throw Refusal.malformed("an entry of the stack is of no known kind");
    }
    Object handler = constant(entry, "clauseOf", Constants::isHandler);
    int skip = entry.has("skip") ? Json.integer(entry.get("skip")) : 0;
    if (skip < 0 || skip >= installed.getOrDefault(handler, 0)) {
      throw Refusal.malformed("a clause runs outside its handler");
    }
    return new Entry.ClauseOf(handler, skip);
  }

  private static @Nullable Object readValueOf(Object key, Json.Node entry, ValueReader in) {
    try {
      return in.read(entry.get("value"));
    } catch (Refusal refusal) {
      throw refusal.in("the value of " + key);
    }
  }

  private Object constant(Json.Node node, String kind, Predicate<Object> fits) {
    Object constant = registry.constantNamed(node.text(kind));
    if (!fits.test(constant)) {
      throw new Refusal(
          ("%s was stored as \"%s\", but is registered as a %s now. Give the new"
                  + " constant another name.")
              .formatted(
                  Refusal.quote(node.text(kind)), kind, constant.getClass().getSimpleName()));
    }
    return constant;
  }
}
