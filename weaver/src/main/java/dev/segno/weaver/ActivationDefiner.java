package dev.segno.weaver;

import java.io.IOException;
import java.io.InputStream;
import java.lang.instrument.Instrumentation;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Method;
import java.security.ProtectionDomain;
import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Adds the classes of activations to the loader of the class that the agent is weaving.
 *
 * <p>That class does not exist yet, so it can give no {@code Lookup}, and the only way in is the
 * protected {@code ClassLoader.defineClass}. The agent opens {@code java.lang} to one class in a
 * loader of its own. Opening it to the agent itself would open it to the whole class path.
 */
final class ActivationDefiner {
  private final Method defineClass;

  /** The bytes of each class that has been defined. They do not keep its loader alive. */
  private final Map<ClassLoader, Map<String, byte[]>> defined =
      Collections.synchronizedMap(new WeakHashMap<>());

  ActivationDefiner(Instrumentation instrumentation) throws ReflectiveOperationException {
    Class<?> opener = new OpenerLoader().copyOpener();
    instrumentation.redefineModule(
        ClassLoader.class.getModule(),
        Set.of(),
        Map.of(),
        Map.of("java.lang", Set.of(opener.getModule())),
        Set.of(),
        Map.of());
    defineClass =
        ClassLoader.class.getDeclaredMethod(
            "defineClass",
            String.class,
            byte[].class,
            int.class,
            int.class,
            ProtectionDomain.class);
    opener.getMethod("open", AccessibleObject.class).invoke(null, defineClass);
  }

  /**
   * Defines a class unless it is there already, as after a failed load or for a hot swap. Gives
   * false if the loader has a different class of this name.
   */
  boolean define(ClassLoader loader, @Nullable ProtectionDomain domain, String name, byte[] bytes)
      throws ReflectiveOperationException {
    Map<String, byte[]> classes = defined.computeIfAbsent(loader, any -> new ConcurrentHashMap<>());
    byte[] earlier = classes.get(name);
    if (earlier != null) {
      return Arrays.equals(earlier, bytes);
    }
    defineClass.invoke(loader, name.replace('/', '.'), bytes, 0, bytes.length, domain);
    classes.put(name, bytes);
    return true;
  }

  /** The one class to which {@code java.lang} is opened. */
  public static final class Opener {
    private Opener() {}

    public static void open(AccessibleObject member) {
      member.setAccessible(true);
    }
  }

  private static final class OpenerLoader extends ClassLoader {
    OpenerLoader() {
      super(null);
    }

    Class<?> copyOpener() throws ClassNotFoundException {
      String name = Opener.class.getName();
      String file = "/" + name.replace('.', '/') + ClassFiles.SUFFIX;
      try (InputStream stream = Opener.class.getResourceAsStream(file)) {
        byte[] bytes = stream.readAllBytes();
        return defineClass(name, bytes, 0, bytes.length);
      } catch (IOException failure) {
        throw new ClassNotFoundException(name, failure);
      }
    }
  }
}
