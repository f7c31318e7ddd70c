package dev.segno.durable;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segno.direct.DurableActivation;
import dev.segno.durable.FlowTable.Site;
import dev.segno.durable.Migration.Subject;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Method;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds today's code for the name of a flow: in the classes that were listed, or else through the
 * resource that the weaver writes for each flow. It looks only when asked, because a {@link Flows}
 * is often built while the class of its flows is still being initialised.
 */
final class FlowIndex {
  private static final String FOLDER = "META-INF/segno/flows/";
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9._-]{0,199}");
  private static final String AFTER_FINALLY =
      "What follows '#' says where the method goes on after a finally block. Label the await with"
          + " the part before that, or add";

  private static final int MAX_EXTRACTIONS = 100;

  /** A place in today's code. */
  record Place(FlowTable flow, Site site) {}

  private final List<Class<?>> listed;
  private final List<ClassLoader> loaders;
  private final Migrations migrations;
  private final Map<String, FlowTable> byName = new ConcurrentHashMap<>();
  private final Set<String> retired = ConcurrentHashMap.newKeySet();
  private final Map<Class<?>, FlowTable> byActivation = new ConcurrentHashMap<>();

  FlowIndex(List<Class<?>> listed, List<ClassLoader> loaders, Migrations migrations) {
    this.listed = listed;
    this.loaders = loaders;
    this.migrations = migrations;
  }

  /** The table of a running flow, provided that loading would find the same code again. */
  FlowTable of(DurableActivation activation) {
    FlowTable known = byActivation.get(activation.getClass());
    if (known != null) {
      return known;
    }
    String name = FlowTable.nameOf(activation);
    FlowTable found = find(name);
    if (found == null) {
      throw new Refusal(
          ("the flow '%s' could not be found again, because the class path lacks %s."
                  + " Package the files that the weaver writes there, or list the flow's class"
                  + " with flowsIn(...).")
              .formatted(name, FOLDER + name));
    }
    if (found.blank.getClass() != activation.getClass()) {
      throw sameName(name, found.host.getName() + " and elsewhere");
    }
    byActivation.put(activation.getClass(), found);
    return found;
  }

  /** Where a stored call waits in today's code: one place, or more if its pause was extracted. */
  List<Place> placesOf(String storedFlow, String storedLabel) {
    List<Place> places = new ArrayList<>(1);
    addPlaces(storedFlow, storedLabel, places, 0);
    return places;
  }

  private void addPlaces(String storedFlow, String storedLabel, List<Place> places, int depth) {
    FlowTable flow = find(migrations.nameNow(Subject.FLOW, storedFlow, this::isInUse));
    if (flow == null) {
      throw new Refusal(
          ("no method is marked @Durable with the name %s. Put it back, or, if it has a"
                  + " new name, add Migration.ofFlow(\"newName\").formerly(...). With the Java"
                  + " agent, list its class with flowsIn(...).")
              .formatted(Refusal.quote(storedFlow)));
    }
    Site site = flow.sites.get(storedLabel);
    if (site != null) {
      places.add(new Place(flow, site));
      return;
    }
    Migration migration = migrations.of(Subject.FLOW, flow.name);
    List<Migration.Move> moves = migration.movesFrom(storedLabel, flow.sites.keySet());
    String label = moves.isEmpty() ? storedLabel : moves.get(moves.size() - 1).to();
    if (!flow.sites.containsKey(label) || depth > MAX_EXTRACTIONS) {
      throw new Refusal(
          "the flow '%s' (%s) has no pause %s. It has %s. %s %s.movePause(...)."
              .formatted(
                  flow.name,
                  flow.host.getName(),
                  Refusal.quote(label),
                  flow.sites.keySet(),
                  label.contains("#") ? AFTER_FINALLY : "Label the await with the old name, or add",
                  migration));
    }
    places.add(new Place(flow, flow.sites.get(label)));
    // A later extraction took the call that an earlier one had made, and so lies further out.
    for (int i = moves.size() - 1; i >= 0; i--) {
      if (moves.get(i).callee() != null) {
        addPlaces(moves.get(i).callee(), moves.get(i).inCallee(), places, depth + 1);
      }
    }
  }

  /** The answer is kept, because a search that finds nothing goes through the whole class path. */
  private boolean isInUse(String formerName) {
    if (!retired.contains(formerName) && find(formerName) == null) {
      retired.add(formerName);
    }
    return !retired.contains(formerName);
  }

  @Nullable FlowTable find(String name) {
    FlowTable flow = byName.get(name);
    if (flow == null && NAME.matcher(name).matches()) {
      flow = search(name);
      if (flow != null) {
        byName.putIfAbsent(name, flow);
      }
    }
    return flow;
  }

  private @Nullable FlowTable search(String name) {
    for (Class<?> host : listed) {
      FlowTable flow = tableIn(host, name);
      if (flow != null) {
        return flow;
      }
    }
    List<FlowTable> found =
        indexedHosts(name).stream()
            .flatMap(host -> Stream.ofNullable(tableIn(host, name)))
            .toList();
    if (found.size() > 1) {
      throw sameName(name, found.stream().map(flow -> flow.host.getName()).toList());
    }
    return found.isEmpty() ? null : found.get(0);
  }

  /** The classes that have, or once had, a flow of this name. */
  private Set<Class<?>> indexedHosts(String name) {
    Set<Class<?>> hosts = new LinkedHashSet<>();
    for (ClassLoader loader : loaders) {
      try {
        for (URL file : Collections.list(loader.getResources(FOLDER + name))) {
          URLConnection connection = file.openConnection();
          connection.setUseCaches(false); // A cached jar would stay open after a redeployment.
          try (InputStream in = connection.getInputStream()) {
            new String(in.readAllBytes(), UTF_8).lines().forEach(it -> addHost(it, loader, hosts));
          }
        }
      } catch (IOException failure) {
        throw Refusal.failureOf("reading " + FOLDER + name, failure);
      }
    }
    return hosts;
  }

  private static void addHost(String name, ClassLoader loader, Set<Class<?>> hosts) {
    try {
      hosts.add(Class.forName(name, false, loader));
    } catch (ClassNotFoundException expected) {
      // An incremental build leaves the line of a deleted class behind.
    }
  }

  private static Refusal sameName(String name, Object hosts) {
    return new Refusal(
        "more than one method is marked @Durable(\"%s\"), in %s. Give each a name of its own."
            .formatted(name, hosts));
  }

  private static @Nullable FlowTable tableIn(Class<?> host, String name) {
    for (DurableActivation blank : blanksOf(host)) {
      if (FlowTable.nameOf(blank).equals(name)) {
        return new FlowTable(host, blank);
      }
    }
    return null;
  }

  private static List<DurableActivation> blanksOf(Class<?> host) {
    try {
      Method method = Fields.opened(host.getDeclaredMethod("segno$durable"), host);
      return List.of((DurableActivation[]) method.invoke(null));
    } catch (NoSuchMethodException none) {
      return List.of();
    } catch (IllegalArgumentException closed) {
      throw new Refusal(closed.getMessage());
    } catch (ReflectiveOperationException failure) {
      throw Refusal.failureOf("reading the flows of " + host.getName(), failure);
    }
  }

  /** The flows of the listed classes or, if there are none, all that the weaver has indexed. */
  List<FlowTable> all() throws IOException {
    Set<String> names = new TreeSet<>();
    listed.forEach(host -> blanksOf(host).forEach(blank -> names.add(FlowTable.nameOf(blank))));
    for (ClassLoader loader : listed.isEmpty() ? loaders : List.<ClassLoader>of()) {
      for (URL folder : Collections.list(loader.getResources(FOLDER))) {
        names.addAll(namesIn(folder));
      }
    }
    return names.stream().flatMap(name -> Stream.ofNullable(find(name))).toList();
  }

  private static List<String> namesIn(URL folder) throws IOException {
    if (folder.openConnection() instanceof JarURLConnection connection) {
      connection.setUseCaches(false);
      try (JarFile jar = connection.getJarFile()) {
        return jar.stream()
            .map(JarEntry::getName)
            .filter(entry -> entry.startsWith(FOLDER))
            .map(entry -> entry.substring(FOLDER.length()))
            .toList();
      }
    }
    try (Stream<Path> files = Files.list(Path.of(folder.toURI()))) {
      return files.map(file -> file.getFileName().toString()).toList();
    } catch (URISyntaxException failure) {
      throw new IOException("Cannot list " + folder, failure);
    }
  }
}
