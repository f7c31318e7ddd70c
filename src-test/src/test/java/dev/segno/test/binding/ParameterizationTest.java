package dev.segno.test.binding;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.generator.Generator;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class ParameterizationTest {
  private final Parameter<String> p = Parameter.of("p", "-");
  private final Parameter<String> q = Parameter.of("q", "-");
  private final Callable<String> both = () -> p.get() + q.get();

  @Test
  void aSnapshotHasTheBindingsOfEveryEnclosingRun() {
    Parameterization snapshot =
        p.getWith("p", Expr.call(q.with("q", Expr.call(Parameterization::current))::run)::run);
    assertThat(snapshot.with(Expr.call(both)).run()).isEqualTo("pq");
  }

  @Test
  void aSnapshotHidesTheBindingsThatItLacks() throws Exception {
    Parameterization onlyP = p.getWith("p", Parameterization::current);
    assertThat(q.with("q", onlyP.with(Expr.call(both))).run()).isEqualTo("p-");
    assertThat(q.callWith("q", onlyP.wrapCallable(both))).isEqualTo("p-");
    assertThat(
            q.with("q", onlyP.with(Expr.call(Parameterization::current)))
                .run()
                .wrapCallable(both)
                .call())
        .isEqualTo("p-");
  }

  @Test
  void bindingsInsideASnapshotWin() {
    Parameterization snapshot = Parameterization.current().and(p, "p").and(q, "q");
    assertThat(snapshot.with(q.with("Q", Expr.call(both))).run()).isEqualTo("pQ");
  }

  @Test
  void aGeneratorCanKeepTheBindingsOfItsCreator() {
    Parameterization creator = p.getWith("creator", Parameterization::current);
    Generator<String> generator = Generator.of(out -> creator.with(p.read().flatMap(out::yield)));
    assertThat(p.getWith("consumer", generator::toList)).containsExactly("creator");
  }

  @Test
  void aPropagatingExecutorGivesEachTaskItsSubmittersBindingsAndKeepsNone() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    try {
      ExecutorService propagating = p.getWith("A", () -> Parameterization.propagating(pool));
      assertThat(p.getWith("B", () -> propagating.submit(both)).get()).isEqualTo("B-");
      assertThat(q.callWith("C", () -> propagating.invokeAll(List.of(both))).get(0).get())
          .isEqualTo("-C");
      assertThat(p.callWith("D", () -> propagating.invokeAny(List.of(both)))).isEqualTo("D-");
      assertThat(p.getWith("E", () -> CompletableFuture.supplyAsync(p::get, propagating)).get())
          .isEqualTo("E");
      Future<?> failed =
          p.getWith("F", () -> propagating.submit(Expr.raise(new IOException())::runChecked));
      assertThatThrownBy(failed::get).hasCauseInstanceOf(IOException.class);
      assertThat(pool.submit(both).get()).isEqualTo("--");
    } finally {
      pool.shutdownNow();
    }
  }
}
