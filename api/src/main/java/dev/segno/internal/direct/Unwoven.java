package dev.segno.internal.direct;

import dev.segno.ControlException;
import dev.segno.Expr;
import dev.segno.internal.support.Text;

/** The error for an {@code await()} that was not rewritten at build time. */
public final class Unwoven {
  private static final String MESSAGE =
      """
      await() was called from %s, which was not woven. Add this under <build><plugins> in pom.xml:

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

      If it is there already, have your IDE build with Maven. Other builds can run
      dev.segno.weaver.Weave on their classes. Without weaving, use flatMap in place of await().""";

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
