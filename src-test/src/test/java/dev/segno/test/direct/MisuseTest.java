package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.weaver.WeavingException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What fails the build. Exactly the lines that end in {@code //!} must be reported. */
class MisuseTest {
  private static final String HEADER =
      """
      package shop;
      import dev.segno.Expr;
      import java.util.List;
      class Cart {
        static Expr<Integer> one() { return Expr.call(() -> 1); }
      """;

  @TempDir Path folder;

  @Test
  void awaitNeedsAMethodThatReturnsExpr() throws Exception {
    assertRefused(
        "await() is in method 'total', which returns int, not Expr. Make it return an Expr",
        """
        int total() {
          return one().await(); //!
        }
        """);
  }

  @Test
  void awaitIsRefusedInConstructorsAndInitializers() throws Exception {
    assertRefused(
        "constructor or an initializer. Move it to a static method",
        """
        static int first = one().await(); //!
        int second = one().await(); //!
        Cart() {
          one().await(); //!
        }
        """);
  }

  @Test
  void awaitIsRefusedInAPlainLambda() throws Exception {
    assertRefused(
        "Use a plain loop",
        """
        Expr<Object> all(List<Expr<Integer>> items) {
          items.forEach(item -> item.await()); //!
          items.stream().map(item -> item.await()).toList(); //!
          return Expr.of(one().await());
        }
        """);
  }

  @Test
  void awaitIsRefusedAsAMethodReference() throws Exception {
    assertRefused(
        "await cannot be a method reference",
        """
        Expr<Object> all(List<Expr<Integer>> items) {
          return Expr.of(items.stream().map(Expr::await).toList()); //!
        }
        """);
  }

  @Test
  void awaitIsRefusedUnderAMonitor() throws Exception {
    assertRefused(
        "under synchronized",
        """
        synchronized Expr<Integer> whole() {
          return Expr.of(one().await()); //!
        }
        Expr<Void> part() {
          one().await();
          synchronized (this) {
            try {
              one().await(); //!
            } finally {
              one().await(); //!
            }
          }
          one().await();
          return Expr.unit();
        }
        """);
  }

  @Test
  void forgottenAwaitIsRefusedEvenIfItIsTheOnlyOne() throws Exception {
    assertRefused(
        "is built and dropped, so it never runs. Add .await()",
        """
        Expr<Void> some() {
          one().await();
          one(); //!
          one().map(n -> n + 1); //!
          Expr<Integer> neverRead = one(); //!
          Expr<Integer> unused = one();
          Expr<Integer> replaced = Expr.of(0);
          replaced = one();
          replaced.await();
          return Expr.unit();
        }
        Expr<Void> only() {
          one(); //!
          return Expr.unit();
        }
        void notAProgram() {
          one();
        }
        """);
  }

  @Test
  void exprDroppedByAVoidLambdaIsRefused() throws Exception {
    assertRefused(
        "dropped by a lambda that returns nothing",
        """
        Expr<Void> all(List<Integer> items) {
          items.forEach(Expr::of); //!
          items.forEach(item -> items.forEach(other -> {
            one(); //!
          }));
          return Expr.exec(() -> one()); //!
        }
        """);
  }

  @Test
  void methodThatGrowsTooLargeIsRefused() throws Exception {
    assertRefused(
        "method 'huge' passes the JVM's limit of 64 KiB. Split it",
        "Expr<Void> huge() {" + "one().await();".repeat(2500) + " //!\nreturn Expr.unit(); }\n");
  }

  @Test
  void withoutDebuggingTablesTheClassFileIsNamed() throws Exception {
    Project project =
        new Project(folder).compile(List.of("-g:none"), HEADER + "void f() { one().await(); } }");
    assertThatThrownBy(project::weave).hasMessageStartingWith("shop/Cart.class: await() is in");
  }

  private void assertRefused(String message, String members) throws Exception {
    List<String> lines = (HEADER + members).lines().toList();
    List<String> places =
        IntStream.range(0, lines.size())
            .filter(i -> lines.get(i).endsWith("//!"))
            .mapToObj(i -> "shop/Cart.java:" + (i + 1))
            .toList();
    Project project = new Project(folder).compile(HEADER + members + "}");
    assertThatThrownBy(project::weave)
        .isInstanceOf(WeavingException.class)
        .satisfies(
            refusal ->
                assertThat(refusal.getMessage().lines())
                    .allSatisfy(line -> assertThat(line).contains(message))
                    .map(line -> line.substring(0, line.indexOf(": ")))
                    .isEqualTo(places));
  }
}
