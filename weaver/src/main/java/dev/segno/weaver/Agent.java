package dev.segno.weaver;

import java.lang.instrument.Instrumentation;

/**
 * Weaves classes as they are loaded, for an IDE, {@code java Foo.java} and jshell. Classes that a
 * build has woven need no agent, and the agent leaves them alone.
 *
 * <pre>{@code
 * java -javaagent:segno-weaver-agent.jar -cp 'lib/*' Hello.java
 * }</pre>
 */
public final class Agent {
  private Agent() {}

  /**
   * Starts the agent. The JVM calls this method before {@code main}.
   *
   * @param options the text after an equals sign in {@code -javaagent}, which must be absent
   * @param instrumentation the JVM's services for agents
   * @throws ReflectiveOperationException if this JVM does not let the agent define classes
   */
  public static void premain(String options, Instrumentation instrumentation)
      throws ReflectiveOperationException {
    if (options != null && !options.isEmpty()) {
      // An exception from here would abort the JVM with a native crash report.
      System.err.println("Segno's agent takes no options. Remove the '=' and what follows it.");
      System.exit(2);
    }
    instrumentation.addTransformer(new LoadTimeWeaver(new ActivationDefiner(instrumentation)));
  }
}
