package dev.segno.durable;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segno.Fn;
import dev.segno.durable.FlowTable.Local;
import dev.segno.durable.Migration.Subject;
import dev.segno.durable.UserTypes.Registered;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The record of every shape that a stored pause may have, one to a line. Today's code must be able
 * to load each of them. The check is a load in which types stand for values: it finds places and
 * applies migrations with the code that a real load uses.
 */
final class LockFile implements Migration.Editor<String> {
  private static final String HEADER =
      """
      # The shapes that stored pauses may have. Flows.checkLock adds lines; commit this file.
      # Delete a line only when no pause of its shape is left to resume.
      """;

  /** The type of what a migration computes, which is checked only when a pause is loaded. */
  private static final String COMPUTED = "?";

  private final Registry registry;
  private final FlowIndex flows;

  LockFile(Registry registry, FlowIndex flows) {
    this.registry = registry;
    this.flows = flows;
  }

  void check(Path file) throws IOException {
    for (Migration migration : registry.migrations.all()) {
      if (migration.subject == Subject.FLOW && flows.find(migration.name) == null) {
        throw new Refusal(migration + " is about no flow. Use the name that the flow has today.");
      }
    }
    List<String> lines = Files.exists(file) ? Files.readAllLines(file) : List.of();
    Set<String> locked = new TreeSet<>();
    List<String> problems = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      try {
        if (!line.isEmpty() && !line.startsWith("#")) {
          locked.add(line);
          checkLine(Json.read(line.getBytes(UTF_8), Limits.DEFAULT));
        }
      } catch (Refusal refusal) {
        problems.add(file + ":" + (i + 1) + ": " + refusal.to("load such a pause").getMessage());
      }
    }
    if (!problems.isEmpty()) {
      throw new StoredFlowException(
          "The code has changed in a way that breaks stored pauses.\n"
              + String.join("\n", problems)
              + "\nIf no pause of such a shape is left, delete its line instead.",
          null);
    }
    if (locked.addAll(today())) {
      Files.writeString(file, HEADER + String.join("\n", locked) + "\n");
    }
  }

  private List<String> today() throws IOException {
    List<Json.Node> shapes = new ArrayList<>();
    for (FlowTable flow : flows.all()) {
      for (FlowTable.Site site : flow.sites.values()) {
        Json.Node call = new Json.Node().with("call", flow.name).with("at", site.label());
        shapes.add(call.with("locals", describe(site.types())));
      }
    }
    for (Registered type : registry.types()) {
      Json.Node node = new Json.Node().with("type", type.codec().name());
      if (type.codec().type().isEnum()) {
        shapes.add(node.with("constants", List.copyOf(new TreeSet<>(type.members().keySet()))));
      } else if (!type.isAbstract()) {
        shapes.add(node.with("fields", describe(type.members())));
      }
    }
    registry.constantNames().forEach(name -> shapes.add(new Json.Node().with("name", name)));
    return shapes.stream().map(shape -> new String(Json.write(shape), UTF_8)).toList();
  }

  private Json.Node describe(Map<String, DeclaredType> members) {
    Json.Node node = new Json.Node();
    new TreeMap<>(members).forEach((name, type) -> node.with(name, describe(type)));
    return node;
  }

  private String describe(DeclaredType type) {
    return type.arguments().isEmpty()
        ? nameOf(type.raw())
        : type.arguments().stream()
            .map(this::describe)
            .collect(Collectors.joining(",", nameOf(type.raw()) + "<", ">"));
  }

  private String nameOf(Class<?> type) {
    if (type.isArray()) {
      return nameOf(type.getComponentType()) + "[]";
    }
    Codec registered = registry.declaredAs(type);
    return registered != null ? registered.name() : type.getSimpleName();
  }

  private void checkLine(Json.Node line) {
    if (line.has("call")) {
      checkCall(line);
    } else if (line.has("type")) {
      checkType(line);
    } else {
      registry.constantNamed(line.text("name"));
    }
  }

  private void checkCall(Json.Node line) {
    for (FlowIndex.Place place : flows.placesOf(line.text("call"), line.text("at"))) {
      Migration migration = registry.migrations.of(Subject.FLOW, place.flow().name);
      Map<String, String> members = migrated(line.get("locals"), migration, place.site().types());
      for (Local local : place.site().locals()) {
        try {
          checkMember(members, local.name(), local.type(), migration);
        } catch (Refusal refusal) {
          throw refusal.in(FlowTable.placeOf(local)).in(place.flow().placeOf(place.site()));
        }
      }
    }
  }

  private void checkType(Json.Node line) {
    Registered type = registry.typeNamed(line.text("type"));
    if (type == null) {
      throw Registry.unknownType(line.text("type"));
    }
    Codec codec = type.codec();
    if (line.has("constants") != codec.type().isEnum()
        || (line.has("fields") && type.isAbstract())) {
      throw new Refusal(
          ("'%s' is another kind of type now. Register the new one under a new name, and"
                  + " convert to it.")
              .formatted(codec.name()));
    }
    if (line.has("constants")) {
      ValueReader in = new ValueReader(registry, Limits.DEFAULT, line, false);
      Json.list(line.get("constants"))
          .forEach(it -> in.read(new Json.Node().with(codec.name(), it)));
      return;
    }
    Migration migration = registry.migrations.of(Subject.TYPE, codec.name());
    Map<String, String> members = migrated(line.get("fields"), migration, type.members());
    for (Map.Entry<String, DeclaredType> field : type.members().entrySet()) {
      try {
        checkMember(members, field.getKey(), field.getValue(), migration);
      } catch (Refusal refusal) {
        throw refusal.in(Fields.placeOf(field.getKey(), field.getValue(), codec.name()));
      }
    }
  }

  private Map<String, String> migrated(
      @Nullable Object locked, Migration migration, Map<String, DeclaredType> wanted) {
    Map<String, String> members = new HashMap<>();
    Json.node(locked).members.forEach((name, type) -> members.put(name, Json.text(type)));
    migration.edit(members, wanted, this);
    return members;
  }

  private void checkMember(
      Map<String, String> members, String name, DeclaredType type, Migration migration) {
    String locked = members.get(name);
    if (locked == null) {
      throw migration.missing(name, members.keySet());
    }
    // The receiver is stored by its registered name, so its class may be renamed freely.
    if (!fits(locked, type) && !(name.equals("this") && registry.declaredAs(type.raw()) == null)) {
      throw migration.retyped(name, locked + " is stored where " + describe(type) + " is due");
    }
  }

  private boolean fits(String locked, DeclaredType type) {
    if (locked.equals(COMPUTED) || type.raw() == Object.class) {
      return true;
    }
    int open = locked.indexOf('<');
    List<String> arguments =
        open < 0 ? List.of() : split(locked.substring(open + 1, locked.length() - 1));
    if (!classFits(open < 0 ? locked : locked.substring(0, open), type.raw())) {
      return false;
    }
    for (int i = 0; i < type.arguments().size(); i++) {
      if (!fits(i < arguments.size() ? arguments.get(i) : "Object", type.arguments().get(i))) {
        return false;
      }
    }
    return true;
  }

  private boolean classFits(String locked, Class<?> type) {
    if (locked.endsWith("[]") && type.isArray() && !type.getComponentType().isPrimitive()) {
      return classFits(locked.substring(0, locked.length() - 2), type.getComponentType());
    }
    Class<?> known = classNamed(locked);
    // A box may hold null, and so does not fit its primitive type.
    return locked.equals(nameOf(type))
        || (known != null && type.isAssignableFrom(DeclaredType.boxed(known)));
  }

  private @Nullable Class<?> classNamed(String locked) {
    Registered registered = registry.typeNamed(locked);
    if (registered != null) {
      return registered.codec().type();
    }
    return Stream.of(
            DeclaredType.PRIMITIVES,
            List.<Class<?>>of(String.class, Integer.class, Boolean.class),
            BuiltInTypes.classes())
        .flatMap(List::stream)
        .filter(type -> type.getSimpleName().equals(locked))
        .findFirst()
        .orElse(null);
  }

  /** Splits type arguments at the commas that lie outside all brackets. */
  private static List<String> split(String arguments) {
    List<String> parts = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i < arguments.length(); i++) {
      char next = arguments.charAt(i);
      depth += (next == '<' ? 1 : 0) - (next == '>' ? 1 : 0);
      if (next == ',' && depth == 0) {
        parts.add(arguments.substring(start, i));
        start = i + 1;
      }
    }
    parts.add(arguments.substring(start));
    return parts;
  }

  @Override
  public String added(Fn<Migration.Values, ?> compute, Map<String, String> others) {
    return COMPUTED;
  }

  @Override
  public String converted(
      String old, Class<?> from, Fn<Object, ?> conversion, @Nullable DeclaredType wanted) {
    return fits(old, DeclaredType.of(DeclaredType.boxed(from))) ? COMPUTED : old;
  }
}
