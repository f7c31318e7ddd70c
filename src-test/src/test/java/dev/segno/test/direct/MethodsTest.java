package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Every kind of method can be woven, and becomes a program like any other. */
class MethodsTest {
  private static final List<String> INITIALIZED = new ArrayList<>();

  private final List<String> log = new ArrayList<>();

  /** A value that takes a frame to get. */
  private static <T> Expr<T> slowly(T value) {
    return Expr.of(value).map(same -> same);
  }

  interface Greeter {
    default Expr<String> greet() {
      return Expr.of(hello().await() + name().await());
    }

    private Expr<String> name() {
      return Expr.of(slowly(getClass().getSimpleName()).await());
    }

    static Expr<String> hello() {
      return Expr.of(slowly("hello ").await());
    }
  }

  interface Polite extends Greeter {
    @Override
    default Expr<String> greet() {
      return Expr.of(Greeter.super.greet().await() + Greeter.super.greet().await().length());
    }
  }

  static class Host implements Polite {
    @Override
    public Expr<String> greet() {
      return Expr.of(Polite.super.greet().await() + "!");
    }
  }

  final class Guest extends Host implements Cloneable, Supplier<Expr<String>> {
    @Override
    public Expr<String> greet() {
      log.add(super.greet().await());
      return Expr.of(super.greet().await() + "?");
    }

    @Override
    public Expr<String> get() {
      try {
        Object copy = slowly(true).await() ? super.clone() : null;
        return Expr.of(copy.getClass().getSimpleName());
      } catch (CloneNotSupportedException e) {
        throw new AssertionError(e);
      }
    }
  }

  static final class Fresh {
    static {
      INITIALIZED.add("class");
    }

    Fresh(boolean added) {
      INITIALIZED.add("object " + added);
    }
  }

  @Test
  void bodiesKeepTheirAccessToSuperPrivateAndOuterMembers() {
    assertThat(new Guest().greet().run()).isEqualTo("hello Guest11!?");
    assertThat(log).containsExactly("hello Guest11!");
  }

  @Test
  void bridgeReachesAWovenMethodThatCallsAProtectedOne() {
    Supplier<Expr<String>> supplier = new Guest();
    assertThat(supplier.get().run()).isEqualTo("Guest");
  }

  @Test
  void classIsInitializedBeforeItsConstructorsArgumentsAreAwaited() {
    Expr.defer(() -> Expr.of(new Fresh(Expr.call(() -> INITIALIZED.add("argument")).await())))
        .run();
    assertThat(INITIALIZED).containsExactly("class", "argument", "object true");
  }

  private Expr<String> describe(boolean z, byte b, char c, long l, float f, double d, int... rest) {
    log.add("started");
    l += slowly(1).await();
    return Expr.of("" + z + b + c + l + f + d + rest.length);
  }

  private Expr<String> describe(String overloaded) {
    return Expr.of(slowly(overloaded).await());
  }

  @Test
  void wholeBodyIsLazyAndRunsAfreshEachTime() {
    Expr<String> program = describe(true, (byte) 1, 'c', 2, 3, 4, 5, 6);
    assertThat(log).isEmpty();
    assertThat(List.of(program.run(), program.run())).containsOnly("true1c33.04.02");
    assertThat(log).hasSize(2);
    assertThat(describe("other").run()).isEqualTo("other");
  }

  private static Expr<Integer> sumTo(int n) {
    int sum = 0;
    while (n > 0) {
      sum += slowly(n--).await();
    }
    return Expr.of(sum);
  }

  @Test
  void oneCallRunsOnManyThreadsAtOnce() {
    Expr<Integer> program = sumTo(2000);
    assertThat(IntStream.range(0, 200).parallel().map(i -> program.run())).containsOnly(2_001_000);
  }

  @Test
  void awaitedValueMayItselfBeAnExpr() {
    Expr<Boolean> inner = Expr.call(() -> log.add("ran"));
    Expr<List<Expr<Boolean>>> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(List.of(Expr.of(inner).await(), Expr.call(() -> inner).await()));
              } finally {
                log.add("finally " + (slowly(inner).await() == inner));
              }
            });
    assertThat(program.run()).containsExactly(inner, inner);
    assertThat(log).containsExactly("finally true");
  }

  private static Expr<Void> forgetful() {
    Expr.unit().await();
    return null;
  }

  @Test
  void returningNullNamesTheMethod() {
    assertThatThrownBy(forgetful()::run)
        .hasMessageContaining("MethodsTest.forgetful returned null");
  }

  @Test
  void awaitOnNullThrowsInPlace() {
    Expr<String> missing = null;
    Expr<String> program =
        Expr.defer(
            () -> {
              try {
                return Expr.of(missing.await());
              } catch (NullPointerException e) {
                return Expr.of(e.getMessage());
              }
            });
    assertThat(program.run()).contains("await() was called on null");
  }
}
