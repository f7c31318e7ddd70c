package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Releases of javac differ in what they tell of a lambda's hidden locals. These programs are
 * compiled by the JDK that runs the tests, and CI runs them on the oldest and on the newest.
 */
class LambdaBodiesTest {
  @TempDir Path folder;

  @Test
  void loopOverAGeneratorSeesOuterHandlersAndClosesIt() throws Exception {
    String body =
        """
        for (int n : Generator.<Integer>of(out ->
            BIT.perform().flatMap(out::yield).ensuring(Expr.exec(() -> System.out.print("c"))))) {
          System.out.print(Expr.of(n).await());
          break;
        }
        return Expr.unit();
        """;
    assertThat(outputOfLambda(body, "k.resume(7)")).isEqualTo("7c");
  }

  @Test
  void eachResumptionHasItsOwnIterator() throws Exception {
    String body =
        """
        String seen = "";
        for (String letter : java.util.List.of("a", "b")) {
          seen += letter + BIT.perform().await();
        }
        System.out.print(seen + " ");
        return Expr.unit();
        """;
    assertThat(outputOfLambda(body, "k.resume(0).then(k.resume(1))"))
        .isEqualTo("a0b0 a0b1 a1b0 a1b1 ");
  }

  private String outputOfLambda(String body, String clause) throws Exception {
    String source =
        """
        import dev.segno.Expr;
        import dev.segno.effect.*;
        import dev.segno.generator.Generator;
        public class Lambda {
          static final Effect<Void, Integer> BIT = Effect.named("bit");
          public static void main(String[] args) {
            Expr<Void> program = Expr.defer(() -> { %s });
            Handler.<Void>identity().control(BIT, (none, k) -> %s).handle(program).run();
          }
        }
        """
            .formatted(body, clause);
    return new Project(folder).compile(source).weave().outputOf("Lambda");
  }
}
