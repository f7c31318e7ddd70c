import dev.segno.Expr;
import dev.segno.generator.Generator;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;

/** Every workload on Segno's public API. The definitions are in peers/workloads.md. */
public final class SegnoPeer implements Harness.Peer {
  @Override
  public LongUnaryOperator workload(String name) {
    return switch (name) {
      case "countdown" -> running(InPlaceEffects::countdown);
      case "product_early" -> running(InPlaceEffects::productEarly);
      case "iterator" -> running(InPlaceEffects::iterator);
      case "parsing_dollars" -> running(InPlaceEffects::parsingDollars);
      case "handler_sieve" -> running(InPlaceEffects::handlerSieve);
      case "nqueens" -> running(CapturingEffects::queens);
      case "generator" -> running(CapturingEffects::generator);
      case "tree_explore" -> running(CapturingEffects::treeExplore);
      case "triples" -> running(CapturingEffects::triples);
      case "resume_nontail" -> running(CapturingEffects::resumeNonTail);
      case "ctak" -> running(Sequencing::ctak);
      case "bind_loop" -> running(Sequencing::bindLoop);
      case "bind_deep" -> running(Sequencing::bindDeep);
      case "mark_set_loop" -> running(Marks::setLoop);
      case "mark_deep" -> running(Marks::deep);
      case "mark_first_deep" -> running(Marks::firstDeep);
      case "param_bind_read" -> running(Parameters::bindRead);
      case "param_read" -> running(Parameters::read);
      case "gen_flat" -> Generators::flat;
      case "gen_operators" ->
          n -> Generators.operators(Generator.of(out -> Generators.count(0, n, out)));
      case "gen_tree" -> Generators::tree;
      case "fiber_spawn" -> running(Fibers::spawn);
      case "fiber_pingpong" -> running(Fibers::pingPong);
      default -> throw new IllegalArgumentException(name);
    };
  }

  private static LongUnaryOperator running(LongFunction<Expr<Long>> program) {
    return n -> program.apply(n).run();
  }
}
