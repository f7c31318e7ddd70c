package dev.segno.weaver;

import java.lang.instrument.ClassFileTransformer;
import java.lang.reflect.InvocationTargetException;
import java.security.CodeSource;
import java.security.ProtectionDomain;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Weaves each class that the JVM is about to define. The JVM ignores what a transformer throws, so
 * every problem is printed, and a class that cannot be woven is made to fail at its first use.
 */
final class LoadTimeWeaver implements ClassFileTransformer {
  private final ActivationDefiner definer;

  LoadTimeWeaver(ActivationDefiner definer) {
    this.definer = definer;
  }

  @Override
  public byte @Nullable [] transform(
      @Nullable ClassLoader loader,
      @Nullable String name,
      @Nullable Class<?> redefined,
      @Nullable ProtectionDomain domain,
      byte[] classFile) {
    // The weaver must not need a class of its own while that very class is being loaded.
    if (loader == null || name == null || name.startsWith("dev/segno/weaver/")) {
      return null;
    }
    if (name.equals(Library.EXPR) || (isFromJar(domain) && !mayUseDirectStyle(classFile))) {
      return null;
    }
    String file = name + ClassFiles.SUFFIX;
    ClassWeaver.Result result = ClassWeaver.weave(file, classFile);
    result.problems().forEach(LoadTimeWeaver::print);
    if (result.hasErrors()) {
      return RefusedClass.of(classFile, result.problems());
    }
    try {
      // Where a hot swap has changed an activation, the JVM refuses the unwoven class.
      return defineActivations(loader, domain, name, result) ? result.files().get("") : null;
    } catch (ReflectiveOperationException failure) {
      Throwable cause = failure instanceof InvocationTargetException ? failure.getCause() : failure;
      Problem problem =
          Problem.error(
              file,
              "the agent cannot add a class to this one's loader (%s). Weave it at build time."
                  .formatted(cause));
      print(problem);
      return RefusedClass.of(classFile, List.of(problem));
    }
  }

  private boolean defineActivations(
      ClassLoader loader, @Nullable ProtectionDomain domain, String host, ClassWeaver.Result woven)
      throws ReflectiveOperationException {
    for (Map.Entry<String, byte[]> file : woven.files().entrySet()) {
      String ending = file.getKey();
      if (!ending.isEmpty() && !definer.define(loader, domain, host + ending, file.getValue())) {
        return false;
      }
    }
    return true;
  }

  /** A library that needs no weaving is not the user's to mend, so it is not checked for misuse. */
  private static boolean isFromJar(@Nullable ProtectionDomain domain) {
    CodeSource source = domain == null ? null : domain.getCodeSource();
    return source != null && String.valueOf(source.getLocation()).matches(".*\\.jar(!/)?");
  }

  private static boolean mayUseDirectStyle(byte[] classFile) {
    return ClassWeaver.mentions(classFile, "await")
        || ClassWeaver.mentions(classFile, Library.DIRECT_PACKAGE);
  }

  private static void print(Problem problem) {
    System.err.println("[Segno] " + problem);
  }
}
