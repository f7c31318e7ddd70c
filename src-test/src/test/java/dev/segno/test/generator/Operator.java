package dev.segno.test.generator;

import dev.segno.Expr;
import dev.segno.generator.Generator;
import java.util.List;
import java.util.function.UnaryOperator;

/** Each operator of generators, set up so that it passes positive numbers on unchanged. */
public enum Operator {
  FROM(true, Generator::from),
  MAP(true, source -> source.map(n -> n)),
  FLAT_MAP(true, source -> source.flatMap(List::of)),
  INNER_OF_FLAT_MAP(true, source -> Generator.from(List.of(0)).flatMap(once -> source)),
  FILTER(true, source -> source.filter(n -> n > 0)),
  TAKE_WHILE(true, source -> source.takeWhile(n -> n > 0)),
  LIMIT(true, source -> source.limit(Long.MAX_VALUE)),
  SKIP(true, source -> source.skip(0)),
  CHUNKS(true, source -> source.chunks(1).map(chunk -> chunk.get(0))),
  FIRST_OF_ZIP(false, source -> source.zip(zeros(), Integer::sum)),
  SECOND_OF_ZIP(false, source -> zeros().zip(source, Integer::sum)),
  READING(false, Operator::throughReader),
  MERGE(false, source -> Generator.merge(List.of(source))),
  MAP_CONCURRENT(false, source -> source.mapConcurrent(1, Expr::of));

  /** Whether a continuation that is captured in the source can be resumed twice. */
  final boolean isMultiShot;

  private final UnaryOperator<Generator<Integer>> code;

  Operator(boolean isMultiShot, UnaryOperator<Generator<Integer>> code) {
    this.isMultiShot = isMultiShot;
    this.code = code;
  }

  public Generator<Integer> on(Generator<Integer> source) {
    return code.apply(source);
  }

  public boolean startsFibers() {
    return this == MERGE || this == MAP_CONCURRENT;
  }

  private static Generator<Integer> zeros() {
    return Generator.of(out -> Expr.range(0, Integer.MAX_VALUE, turn -> out.yield(0)));
  }

  private static Generator<Integer> throughReader(Generator<Integer> source) {
    return Generator.of(
        out ->
            source.reading(
                reader -> {
                  while (reader.advance().await()) {
                    out.yield(reader.current()).await();
                  }
                  return Expr.unit();
                }));
  }
}
