package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.weaver.Weave;
import dev.segno.weaver.WeavingException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Errors and warnings. Exactly the lines that end in {@code //!} must be reported. */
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
  void forgottenRunGetsAWarning() throws Exception {
    assertWarned(
        "-g",
        "so it never runs. Call run()",
        """
        static void assertThrows(org.junit.jupiter.api.function.Executable code) {}
        com.sun.net.httpserver.HttpHandler handler = exchange -> one(); //!
        Cart() {
          one(); //!
        }
        void plain(List<Integer> items, java.util.concurrent.Executor pool) {
          one().run();
          one().map(n -> n + 1); //!
          var unused = one();
          items.forEach(Expr::of); //!
          pool.execute(() -> one()); //!
          items.stream().map(item -> {
            one(); //!
            return item;
          });
          assertThrows(() -> one().map(null));
          assertThrows(Cart::one);
        }
        Expr<Integer> woven() { return Expr.of(one().await()); }
        """);
  }

  @Test
  void generatorLoopInAProgramThatIsNotWovenGetsAWarning() throws Exception {
    String members =
        """
        dev.segno.generator.Generator<Integer> numbers;
        Expr<Integer> unwoven() {
          for (int n : numbers) if (n > 5) return Expr.of(n); //method
          for (int n : numbers.toList()) if (n > 4) return Expr.of(n);
          try (var cursor = numbers.iterator()) {
            while (cursor.hasNext()) cursor.next();
          }
          return one();
        }
        Expr<Integer> deferred() {
          return Expr.defer(() -> {
            for (int n : numbers) if (n > 5) return Expr.of(n); //lambda
            return one();
          });
        }
        @dev.segno.direct.Direct Expr<Integer> woven() {
          for (int n : numbers) if (n > 5) return Expr.of(n);
          return one();
        }
        int plain() {
          for (int n : numbers) if (n > 5) return n;
          return 0;
        }
        """;
    assertWarned(
        "-g",
        "does not close it. Mark the method @Direct",
        members.replace("//method", "//!").replaceAll(".*//lambda", ""));
    assertWarned(
        "-g",
        "does not close it. Use the generator's each",
        members.replace("//lambda", "//!").replaceAll(".*//method", ""));
  }

  @Test
  void programReturnedFromATryThatIsNotWovenGetsAWarning() throws Exception {
    assertWarned(
        "-g",
        "the returned Expr runs after this try statement has ended",
        """
        Expr<Integer> closedTooSoon(AutoCloseable resource) throws Exception {
          try (resource) {
            return one(); //!
          }
        }
        Expr<Integer> neverCaught(String text) {
          try {
            if (text.isEmpty()) return one(); //!
            return Expr.of(Integer.parseInt(text));
          } catch (RuntimeException failure) {
            return Expr.raise(failure);
          }
        }
        Expr<Integer> onlyBuiltInside() {
          Expr<Integer> built;
          try {
            built = one();
          } finally {
            System.out.println();
          }
          return built;
        }
        synchronized Expr<Integer> underAMonitor() {
          synchronized (this) {
            return one();
          }
        }
        @dev.segno.direct.Direct Expr<Integer> woven(AutoCloseable resource) throws Exception {
          try (resource) {
            return one();
          }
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

  @Test
  void annotationNeedsAMethodThatReturnsExprAndTakesNoLock() throws Exception {
    assertRefused("does not return Expr", "@dev.segno.direct.Direct void f() {} //!\n");
    assertRefused(
        "cannot be both woven and synchronized",
        "@dev.segno.direct.Direct synchronized Expr<Integer> f() { return one(); } //!\n");
  }

  @Test
  void returnedProgramCannotRunUnderATryAndAMonitor() throws Exception {
    assertRefused(
        "inside both a try and synchronized",
        """
        Expr<Integer> f() {
          try {
            synchronized (this) {
              return one(); //!
            }
          } catch (IllegalStateException e) {
            return Expr.of(one().await());
          }
        }
        """);
  }

  @Test
  void pausesOfADurableMethodNeedDistinctConstantNames() throws Exception {
    assertRefused(
        "this pause and the one in line 7 are both named 'one'",
        """
        @dev.segno.direct.Durable("f") Expr<Integer> f() {
          one().await();
          Expr.unit().await("second");
          int third = one().await();
          try {
            one().await(); //!
          } finally {
            Expr.unit().await();
          }
          return Expr.of(third);
        }
        """);
    assertRefused(
        "must be a constant",
        """
        @dev.segno.direct.Durable("f") Expr<Integer> f(String label) {
          return Expr.of(one().await(label)); //!
        }
        """);
  }

  @Test
  void aNewPauseThatTakesTheNameOfAnOldOneGetsAWarning() throws Exception {
    assertWarned(
        "-g",
        "label the pause at which they wait with await(\"one\")",
        """
        @dev.segno.direct.Durable("f") Expr<Integer> f() {
          one().await(); //!
          int other = one().await();
          one().await("the old one");
          return Expr.of(other);
        }
        @dev.segno.direct.Durable("g") Expr<Void> g() {
          one().await("the new one");
          one().await("one");
          return Expr.unit();
        }
        """);
  }

  @Test
  void workThatEndsBeforeItsGuardBeginsGetsAWarning() throws Exception {
    assertWarned(
        "-g",
        "so the argument of this Expr.of is computed before",
        """
        java.time.Duration limit;
        dev.segno.fiber.Mutex lock;
        Expr<Integer> f(List<Integer> items, int known) {
          dev.segno.fiber.Fiber.timeout(limit, Expr.of(one().await())).await(); //!
          dev.segno.fiber.Fiber.timeout(limit, one()).await();
          lock.withLock(Expr.of(known)).await();
          return lock.withLock(Expr.call(() -> items.remove(0)));
        }
        Expr<Integer> g(List<Integer> items) {
          return lock.withLock(Expr.of(items.size() + 1)); //!
        }
        """);
  }

  @Test
  void anAnnotationOnAnAbstractMethodIsRefused() throws Exception {
    String source = HEADER + "interface Task { @dev.segno.direct.Direct Expr<Void> go(); }}";
    assertThatThrownBy(new Project(folder).compile(source)::weave)
        .hasMessageContainingAll("'go' has no body", "each method that implements it");
  }

  @Test
  void durableMethodNeedsAPlainNameOfItsOwn() throws Exception {
    String method = "@dev.segno.direct.Durable(\"%s\") Expr<Integer> %s() { return one(); }";
    assertRefused("cannot name a durable method", method.formatted("../f", "f") + " //!\n");
    assertRefused(
        "another durable method is named 'f'",
        method.formatted("f", "f") + "\n" + method.formatted("f", "g") + " //!\n");
  }

  @Test
  void durableMethodNeedsTheNamesOfItsLocals() throws Exception {
    String method = "@dev.segno.direct.Durable(\"f\") Expr<Integer> f(int n) { return one(); }";
    Project project = new Project(folder).compile(List.of(), HEADER + method + "}");
    assertThatThrownBy(project::weave).hasMessageEndingWith("Compile with -g.");
  }

  @Test
  void awaitUnderAJdkLockGetsAWarning() throws Exception {
    assertWarned(
        "-g",
        "may pause here, between lock() and unlock()",
        """
        java.util.concurrent.locks.Lock first, second;
        static class Named extends java.util.concurrent.locks.ReentrantLock {}
        @dev.segno.direct.Direct
        Expr<Integer> hidden(Named own, dev.segno.generator.Generator<Integer> numbers) {
          own.lock();
          try {
            for (int n : numbers) System.out.println(n); //!
            return one(); //!
          } finally {
            own.unlock();
          }
        }
        Expr<Void> f() throws Exception {
          one().await();
          first.lock();
          try {
            second.lock();
            second.unlock();
            one().await(); //!
          } finally {
            first.unlock();
          }
          one().await();
          while (!second.tryLock(1, java.util.concurrent.TimeUnit.SECONDS)) {
            one().await();
          }
          one().await(); //!
          second.unlock();
          return Expr.unit();
        }
        """);
  }

  @Test
  void generatorUnderAMonitorGetsAWarning() throws Exception {
    assertWarned(
        "-g",
        "runs the generator as a nested program",
        """
        Expr<Integer> f(dev.segno.generator.Generator<Integer> numbers) {
          int sum = one().await();
          synchronized (this) {
            for (int n : numbers) sum += n; //!
          }
          return Expr.of(sum);
        }
        """);
  }

  @Test
  void catchBlockWhoseEndIsUnknownGetsAWarning() throws Exception {
    String method =
        """
        Expr<Integer> f() {
          try {
            one().await();
          } catch (Throwable evident) {
            System.out.println(evident);
            throw evident;
          }
          skipped: {
            try {
              one().await();
              break skipped;
            } catch (Throwable passed) { //!
              System.out.println(passed);
            }
            System.out.println("looks like a part of the catch block");
          }
          try {
            return Expr.of(one().await());
          } catch (Throwable unknown) { //!
            System.out.println(unknown);
          }
          return one();
        }
        """;
    assertWarned("-g:source,lines", "Compile with -g", method);
    assertWarned("-g", "", method.replace("//!", ""));
  }

  private void assertWarned(String option, String message, String members) throws Exception {
    new Project(folder).compile(List.of(option), HEADER + members + "}");
    List<String> warnings = new ArrayList<>();
    assertThat(Weave.folder(folder, warnings::add)).isEqualTo(1);
    assertReported(warnings, message, members);
  }

  private void assertRefused(String message, String members) throws Exception {
    Project project = new Project(folder).compile(HEADER + members + "}");
    assertThatThrownBy(project::weave)
        .isInstanceOf(WeavingException.class)
        .satisfies(it -> assertReported(it.getMessage().lines().toList(), message, members));
  }

  private static void assertReported(List<String> problems, String message, String members) {
    List<String> lines = (HEADER + members).lines().toList();
    List<String> places =
        IntStream.range(0, lines.size())
            .filter(i -> lines.get(i).endsWith("//!"))
            .mapToObj(i -> "shop/Cart.java:" + (i + 1))
            .toList();
    assertThat(problems)
        .allSatisfy(line -> assertThat(line).contains(message))
        .map(line -> line.substring(0, line.indexOf(": ")))
        .isEqualTo(places);
  }
}
