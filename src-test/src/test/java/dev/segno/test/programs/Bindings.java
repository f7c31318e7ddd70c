package dev.segno.test.programs;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.generator.Generator;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

public class Bindings {
  static final Parameter<String> USER = Parameter.of("user", "nobody");
  static final Parameter<String> LANGUAGE = Parameter.of("language", "en", String::toLowerCase);

  /** Ordinary Java, unaware of Expr. */
  static String who() {
    return USER.get() + "/" + LANGUAGE.get();
  }

  public static void main(String[] args) throws Exception {
    System.out.println(USER.with("root", LANGUAGE.with("FR", Expr.call(Bindings::who))).run());
    System.out.println(who());

    Generator<String> audit =
        Generator.of(out -> USER.with("auditor", Expr.range(0, 2, i -> out.yield(who()))));
    try (Generator.Cursor<String> cursor = audit.iterator()) {
      System.out.println(LANGUAGE.getWith("de", cursor::next) + " " + who());
      System.out.println(LANGUAGE.getWith("it", cursor::next) + " " + who());
    }

    ExecutorService bare = Executors.newSingleThreadExecutor();
    ExecutorService pool = Parameterization.propagating(bare);
    System.out.println(USER.callWith("guest", () -> pool.submit(Bindings::who).get()));
    System.out.println(bare.submit(Bindings::who).get());
    pool.shutdown();
  }
}
