package dev.segno.weaver;

import com.sun.source.util.JavacTask;
import com.sun.source.util.Plugin;

/**
 * Weaves each class as javac writes it. The compiler starts this plugin by itself when {@code
 * segno-weaver} is on its processor path, so no code needs to name this class.
 */
public final class JavacPlugin implements Plugin {
  /** The compiler finds this constructor through {@link java.util.ServiceLoader}. */
  public JavacPlugin() {}

  @Override
  public String getName() {
    return "Segno";
  }

  @Override
  public boolean autoStart() {
    return true;
  }

  @Override
  public void init(JavacTask task, String... args) {
    task.addTaskListener(new CompilationWeaver(task));
  }
}
