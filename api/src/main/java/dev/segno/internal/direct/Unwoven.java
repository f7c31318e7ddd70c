package dev.segno.internal.direct;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.internal.support.Text;

/** The error for an {@code await()} that was not rewritten at build time. */
public final class Unwoven {
  private static final String MESSAGE =
      """
      await() was called from %s, which was not woven. There are three ways to weave it.

      1. With Maven, add this under <build><plugins> in pom.xml:

        <plugin>
          <groupId>dev.segno</groupId>
          <artifactId>segno-maven-plugin</artifactId>
          <version>0.2.0</version>
          <executions>
            <execution>
              <goals>
                <goal>weave</goal>
                <goal>weave-tests</goal>
              </goals>
            </execution>
          </executions>
        </plugin>

      2. With Gradle, or any other build that runs javac, put the weaver on the processor path:

        annotationProcessor("dev.segno:segno-weaver:0.2.0")
        testAnnotationProcessor("dev.segno:segno-weaver:0.2.0")

      3. In an IDE, with java Foo.java or in jshell, start the JVM with the weaver's agent:

        -javaagent:segno-weaver-0.2.0-agent.jar

      Without weaving, use flatMap in place of await().""";

  private Unwoven() {}

  public static ControlException error() {
    String caller =
        StackWalker.getInstance()
            .walk(frames -> frames.filter(frame -> !isOurs(frame.getClassName())).findFirst())
            .map(Object::toString)
            .orElse("code");
    return new ControlException(MESSAGE.formatted(Text.escape(caller)));
  }

  private static boolean isOurs(String className) {
    return className.equals(Unwoven.class.getName()) || className.equals(Expr.class.getName());
  }
}
