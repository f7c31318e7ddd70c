package dev.segno.test.direct.twins;

import dev.segno.Expr;
import dev.segno.core.Machine;
import java.io.File;
import java.io.PrintWriter;
import java.io.Writer;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.eclipse.jdt.core.compiler.batch.BatchCompiler;

/** The ways in which a class file can come to the weaver. */
enum Toolchain {
  JAVAC("-g"),
  JAVAC_WITHOUT_TABLES("-g:none"),
  JAVAC_THEN_JACOCO("-g"),
  ECLIPSE("-g");

  /** Short, since a compiler opens every jar on it for each unit. */
  private static final String CLASS_PATH =
      Stream.of(Expr.class, Machine.class, R.class)
          .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
          .map(place -> Path.of(URI.create(place.toString())).toString())
          .collect(Collectors.joining(File.pathSeparator));

  private static final JavaCompiler JAVAC_TOOL = ToolProvider.getSystemJavaCompiler();
  private static final StandardJavaFileManager FILES =
      JAVAC_TOOL.getStandardFileManager(null, null, null);

  private final String debugging;

  Toolchain(String debugging) {
    this.debugging = debugging;
  }

  /** The release to compile for. Eclipse's compiler may be older than the JDK. */
  int java() {
    return Math.min(Runtime.version().feature(), this == ECLIPSE ? 21 : Integer.MAX_VALUE);
  }

  /** Compilers have bugs of their own, mostly with a try in a switch expression. */
  boolean compiles(Path folder, List<Path> files, Writer messages) {
    List<String> options =
        new ArrayList<>(List.of(debugging, "-nowarn", "-proc:none", "-cp", CLASS_PATH, "-d"));
    options.add(folder.toString());
    PrintWriter out = new PrintWriter(messages);
    if (this == ECLIPSE) {
      options.add("-" + java());
      files.forEach(file -> options.add(file.toString()));
      return BatchCompiler.compile(options.toArray(String[]::new), out, out, null);
    }
    try {
      return JAVAC_TOOL
          .getTask(out, FILES, null, options, null, FILES.getJavaFileObjectsFromPaths(files))
          .call();
    } catch (IllegalStateException crash) {
      out.println(crash);
      return false;
    }
  }
}
