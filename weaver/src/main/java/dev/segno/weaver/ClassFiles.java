package dev.segno.weaver;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.objectweb.asm.ClassReader;

/** Puts woven classes on the disk, for every tool that weaves at build time. */
final class ClassFiles {
  static final String SUFFIX = ".class";

  private ClassFiles() {}

  /**
   * Replaces the class in {@code host} with its woven form, and writes its activations beside it.
   * The class comes after its activations, so that a run which is cut short can be repeated.
   */
  static void write(Path host, ClassWeaver.Result woven) throws IOException {
    for (String flow : woven.flows()) {
      writeFlow(host, flow, new ClassReader(woven.files().get("")).getClassName());
    }
    for (Map.Entry<String, byte[]> file : woven.files().entrySet()) {
      replace(sibling(host, file.getKey()), file.getValue());
    }
  }

  /**
   * Tells a process that loads a stored flow which class declares it. An earlier class stays
   * listed, because only that process can tell whether it is gone or has a second flow of the same
   * name.
   */
  private static void writeFlow(Path host, String flow, String className) throws IOException {
    Path root = host.toAbsolutePath();
    for (long folders = className.chars().filter(it -> it == '/').count();
        folders >= 0;
        folders--) {
      root = root.getParent();
    }
    Path folder = Files.createDirectories(root.resolve("META-INF/segno/flows"));
    Path file = folder.resolve(flow);
    Set<String> hosts = new TreeSet<>(Files.exists(file) ? Files.readAllLines(file) : List.of());
    hosts.add(className.replace('/', '.'));
    replace(file, String.join("\n", hosts).getBytes(StandardCharsets.UTF_8));
  }

  /** Deletes the activations that an earlier version of the class in {@code host} had. */
  static void deleteActivations(Path host) throws IOException {
    int number = 0;
    while (Files.deleteIfExists(sibling(host, ActivationClass.INFIX + number))) {
      number++;
    }
  }

  private static Path sibling(Path host, String ending) {
    String name = host.getFileName().toString();
    return host.resolveSibling(
        name.substring(0, name.length() - SUFFIX.length()) + ending + SUFFIX);
  }

  private static void replace(Path file, byte[] bytes) throws IOException {
    Path draft = file.resolveSibling(file.getFileName() + ".draft");
    try {
      Files.write(draft, bytes);
      Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(draft);
    }
  }
}
