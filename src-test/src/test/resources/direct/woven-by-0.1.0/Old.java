import dev.segno.Expr;
import dev.segno.generator.Generator;
import java.util.List;
import java.util.function.IntFunction;

/** The source of old.jar, which release 0.1.0 wove after javac 17 -g. Never weave it again. */
public class Old {
  public static Expr<Integer> depth(int n, IntFunction<Expr<Integer>> deeper) {
    return Expr.of(n == 0 ? 0 : 1 + deeper.apply(n - 1).await());
  }

  public static Expr<Integer> countDown(int n, IntFunction<Expr<Integer>> next) {
    Expr.unit().await();
    return n == 0 ? Expr.of(0) : next.apply(n - 1);
  }

  public static Expr<String> guarded(Expr<String> inside, List<String> log) throws Exception {
    try (AutoCloseable resource = () -> log.add("old close")) {
      return Expr.of(inside.await());
    } catch (IllegalStateException failure) {
      return Expr.of("caught " + failure.getMessage());
    } catch (Throwable passing) {
      log.add("old catch");
      throw passing;
    } finally {
      Expr.exec(() -> log.add("old finally")).await();
    }
  }

  public static Expr<String> pair(Expr<Integer> digit) {
    return Expr.of("" + digit.await() + digit.await());
  }

  public static Generator<Integer> squares(List<String> log) {
    return Generator.of(
        out -> {
          try {
            for (int n = 1; ; n++) {
              out.yield(n * n).await();
            }
          } finally {
            log.add("old finally");
          }
        });
  }
}
