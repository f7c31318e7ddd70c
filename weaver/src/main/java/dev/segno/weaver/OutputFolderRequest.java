package dev.segno.weaver;

import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The javac plugin's question to {@link OutputFolderProcessor}: where do the class files go?
 *
 * <p>Gradle loads the plugin and the processor in different class loaders, so they share no static
 * field. They do run on one thread. The answer therefore passes through a system property that is
 * named after the thread, and that exists only while annotations are being processed.
 */
final class OutputFolderRequest {
  private static final String UNANSWERED = "?";
  private static final String FOUND = "=";
  private static final String FAILED = "!";

  /** Finds the output folder, or says why there is none. */
  interface Search {
    Path find() throws IOException;
  }

  private final String property = propertyOfThisThread();

  /** The request of an outer compilation, if one of its processors has started this one. */
  private final @Nullable String outer = System.setProperty(property, UNANSWERED);

  private @Nullable String answer;

  /** Answers the request that is open on this thread. Under another compiler there is none. */
  static void answer(Search search) {
    String property = propertyOfThisThread();
    if (System.getProperty(property) != null) {
      try {
        System.setProperty(property, FOUND + search.find());
      } catch (IOException | UnsupportedOperationException | IllegalArgumentException failure) {
        System.setProperty(property, FAILED + failure.getMessage());
      }
    }
  }

  private static String propertyOfThisThread() {
    return "dev.segno.weaver.output." + Thread.currentThread().getId();
  }

  /** Takes the answer, and leaves the system properties as they were. */
  void close() {
    if (answer == null) {
      answer = outer == null ? System.clearProperty(property) : System.setProperty(property, outer);
    }
  }

  boolean isAnswered() {
    return answer != null && !answer.equals(UNANSWERED);
  }

  /** Gives the folder of a request that is answered, or throws the reason that there is none. */
  Path folder() throws IOException {
    String text = answer.substring(1);
    if (!answer.startsWith(FOUND)) {
      throw new IOException(text);
    }
    return Path.of(text);
  }
}
