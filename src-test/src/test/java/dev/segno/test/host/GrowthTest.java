package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.attempt;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.segno.Expr;
import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.core.Key;
import dev.segno.core.Segment;
import dev.segno.fiber.Channel;
import dev.segno.fiber.Deadlock;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.Mutex;
import dev.segno.generator.Generator;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Spliterator;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The worst inputs, measured in steps or in allocated bytes, which no load on the machine alters.
 */
@Timeout(120)
class GrowthTest {
  private long linksVisited;

  @ParameterizedTest
  @CsvSource({"2, 1", "2, 1024", "2, 32768", "40, 1024", "1500, 1"})
  void keysThatAreReadInTurnAreFoundWithoutAWalk(int count, int idsApart) {
    List<Key> keys = new ArrayList<>();
    for (int i = 0; i < count * idsApart; i++) {
      Key key = new Key(Key.Kind.PROMPT);
      if (i % idsApart == 0) {
        keys.add(key);
      }
    }
    Delimiter counting =
        new Delimiter(0) {
          @Override
          public boolean handles(Key key) {
            linksVisited++;
            return false;
          }
        };
    Segment top = null;
    for (int i = 0; i < 2_000; i++) {
      top = new Segment(counting, Frame.END, null, top);
    }
    keys.forEach(top::find);
    assertThat(linksVisited).isGreaterThanOrEqualTo(2_000L * count);
    linksVisited = 0;
    keys.forEach(top::find);
    assertThat(linksVisited).isLessThanOrEqualTo(count);
  }

  private static long bytesEach(int count, IntFunction<Expr<?>> program) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    program.apply(count).run();
    return (threads.getCurrentThreadAllocatedBytes() - before) / count;
  }

  /** Each job joins the one before. They begin to wait in {@code order}, all joined by main. */
  private static Expr<?> chainOfJoins(int jobs, String order) {
    List<Fiber<Object>> fibers = new ArrayList<>();
    List<Channel<Object>> gates = Stream.generate(() -> Channel.bounded(0)).limit(jobs).toList();
    IntStream links = IntStream.range(1, jobs);
    List<Integer> opened =
        (switch (order) {
              case "forward" -> links;
              case "backward" -> links.map(i -> jobs - i);
              default -> links.map(i -> (int) (i * 7919L % jobs));
            })
            .boxed()
            .toList();
    Expr<Void> open = Expr.forEach(opened, i -> gates.get(i).close());
    return Expr.range(
            0,
            jobs,
            i ->
                Fiber.<Object>fork(
                        gates.get(i).receive().then(i == 0 ? Expr.of(0) : fibers.get(i - 1).join()))
                    .map(fibers::add))
        .then(Fiber.fork(settle().then(open).then(settle()).then(gates.get(0).close())))
        .then(Expr.defer(() -> Fiber.all(fibers.stream().map(Fiber::join).toList())));
  }

  @ParameterizedTest
  @ValueSource(strings = {"forward", "backward", "scattered"})
  void aLongChainOfJoinsCostsAboutTheSameForEachJoin(String order) {
    long few = bytesEach(500, jobs -> chainOfJoins(jobs, order));
    assertThat(bytesEach(8_000, jobs -> chainOfJoins(jobs, order))).isLessThan(3 * few);
  }

  @Test
  void aLongCycleOfMutexesIsStillFound() {
    List<Mutex> ring = Stream.generate(() -> Mutex.named("m")).limit(200).toList();
    List<Expr<Object>> diners =
        IntStream.range(0, ring.size())
            .mapToObj(
                i ->
                    attempt(
                        ring.get(i)
                            .withLock(
                                settle().then(ring.get((i + 1) % 200).withLock(Expr.of("ate"))))))
            .toList();
    assertThat(Fiber.all(diners).run()).filteredOn(Deadlock.class::isInstance).hasSize(1);
  }

  @Test
  void aCycleThroughAGroupWhoseParentWasJoinedLaterIsFound() {
    Expr<Object> program =
        Fiber.current()
            .flatMap(
                main ->
                    Fiber.fork(
                        Fiber.all(List.of(attempt(settle().then(settle()).then(main.join()))))))
            .flatMap(parent -> settle().then(parent.join()))
            .map(outcomes -> outcomes.get(0));
    assertThat(attempt(program).run()).isInstanceOf(Deadlock.class);
  }

  @Test
  void aGeneratorsSpliteratorIsOrderedAndReadsNothingAhead() {
    AtomicInteger made = new AtomicInteger();
    Generator<Integer> numbers =
        Generator.of(out -> Expr.range(0, 100_000, i -> out.yield(made.getAndIncrement())));
    assertThat(numbers.spliterator().hasCharacteristics(Spliterator.ORDERED)).isTrue();
    assertThat(StreamSupport.stream(numbers.spliterator(), true).limit(3).toList())
        .containsExactly(0, 1, 2);
    assertThat(made).hasValue(3);
  }
}
