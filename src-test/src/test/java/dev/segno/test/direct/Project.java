package dev.segno.test.direct;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.segno.test.examples.Output;
import dev.segno.weaver.Weave;
import dev.segno.weaver.WeavingException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;

/**
 * A user's build in a temporary folder: it compiles source text against the tests' class path,
 * weaves it and runs it.
 *
 * <pre>{@code
 * String output = new Project(folder).compile(source).weave().outputOf("Hello");
 * }</pre>
 */
public final class Project {
  private static final Pattern TOP_LEVEL_TYPE =
      Pattern.compile("(?m)^(?:[a-z]+ )*(?:class|interface|record|enum) (\\w+)");
  private static final Pattern PUBLIC_TYPE = Pattern.compile("(?m)^(?=public )" + TOP_LEVEL_TYPE);

  private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();

  /** Shared, since opening the jars takes longer than compiling a small program. */
  private static final StandardJavaFileManager FILES =
      JAVAC.getStandardFileManager(null, null, UTF_8);

  private final Path folder;

  /** A project whose class files go into {@code folder}. */
  public Project(Path folder) {
    this.folder = folder;
  }

  /** The simple name of the public type of a source file, or else of its first type. */
  public static String typeName(String source) {
    return Stream.of(PUBLIC_TYPE.matcher(source), TOP_LEVEL_TYPE.matcher(source))
        .filter(Matcher::find)
        .map(found -> found.group(1))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no top-level type in:\n" + source));
  }

  /** Compiles the text of some files with debugging tables, as Maven does. */
  public Project compile(String... sources) throws IOException {
    return compile(List.of("-g"), sources);
  }

  /** Compiles with these options for javac. An error fails the test. */
  public Project compile(List<String> options, String... sources) throws IOException {
    List<String> all = new ArrayList<>(options);
    all.addAll(List.of("-proc:none", "-d", Files.createDirectories(folder).toString()));
    all.addAll(List.of("-cp", classPath()));
    StringWriter messages = new StringWriter();
    List<JavaFileObject> units = Stream.of(sources).map(Project::unit).toList();
    synchronized (FILES) {
      if (!JAVAC.getTask(messages, FILES, null, all, null, units).call()) {
        throw new AssertionError("does not compile:\n" + messages);
      }
    }
    return this;
  }

  /** Compiles the text of one file with Eclipse's compiler. An error fails the test. */
  public Project compileWithEclipse(String source) throws IOException {
    Path file = Files.createDirectories(folder).resolve(typeName(source) + ".java");
    Files.writeString(file, source);
    String[] arguments = {"-17", "-g", "-proc:none", "-cp", classPath(), file.toString()};
    StringWriter messages = new StringWriter();
    PrintWriter out = new PrintWriter(messages);
    if (!BatchCompiler.compile(arguments, out, out, null)) {
      throw new AssertionError("does not compile:\n" + messages);
    }
    return this;
  }

  /** Weaves all that has been compiled. */
  public Project weave() throws IOException, WeavingException {
    Weave.folder(folder);
    return this;
  }

  /** The class path that runs this project in another JVM. */
  public String classPath() {
    return folder + System.getProperty("path.separator") + System.getProperty("java.class.path");
  }

  /** Loads a class, and so verifies it, in a loader of its own. */
  public Class<?> load(String name) throws IOException, ClassNotFoundException {
    // A loader of a folder keeps no file open.
    URL[] path = {folder.toUri().toURL()};
    return Class.forName(name, true, new URLClassLoader(path, Project.class.getClassLoader()));
  }

  /** Calls a static method by its name, and throws what it throws. */
  public static Object call(Class<?> type, String name, Object... arguments) throws Throwable {
    Method method =
        Stream.of(type.getDeclaredMethods())
            .filter(each -> each.getName().equals(name))
            .findFirst()
            .orElseThrow(() -> new AssertionError(type + " has no method " + name));
    method.setAccessible(true);
    try {
      return method.invoke(null, arguments);
    } catch (InvocationTargetException failure) {
      throw failure.getCause();
    }
  }

  /** Runs a class's main method in this JVM, and gives what it printed, with {@code \n} ends. */
  public String outputOf(String name, String... arguments) {
    return Output.of(() -> call(load(name), "main", (Object) arguments));
  }

  private static JavaFileObject unit(String source) {
    URI name = URI.create("string:///" + typeName(source) + ".java");
    return new SimpleJavaFileObject(name, JavaFileObject.Kind.SOURCE) {
      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return source;
      }
    };
  }
}
