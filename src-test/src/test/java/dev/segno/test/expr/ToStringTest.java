package dev.segno.test.expr;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.PromptTag;
import dev.segno.effect.Effect;
import dev.segno.fiber.Fiber;
import dev.segno.term.Stepper;
import dev.segno.term.Term;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ToStringTest {
  private static final Expr<Integer> ONE = Expr.of(1);

  private static Expr<Integer> woven() {
    return Expr.of(ONE.await() + 1);
  }

  @Test
  void aProgramNamesItsOutermostOperation() {
    assertThat(ONE).hasToString("Expr[of 1]");
    assertThat(Expr.unit()).hasToString("Expr[unit]");
    assertThat(Expr.call(() -> 1)).hasToString("Expr[call]");
    assertThat(ONE.map(n -> n).flatMap(Expr::of)).hasToString("Expr[flatMap]");
    assertThat(ONE.catching(Exception.class, e -> ONE)).hasToString("Expr[catching]");
    assertThat(Expr.traverse(List.of(1), Expr::of)).hasToString("Expr[traverse]");
    assertThat(Expr.raise(new IOException())).hasToString("Expr[raise java.io.IOException]");
    assertThat(Fiber.sleep(Duration.ofMillis(200))).hasToString("Expr[sleep 200 ms]");
    assertThat(Effect.named("ask").perform()).hasToString("Expr[perform effect 'ask']");
    assertThat(PromptTag.named("exit").abort(1)).hasToString("Expr[abort to tag 'exit']");
  }

  @Test
  void aWovenProgramNamesItsMethod() {
    assertThat(woven()).hasToString("Expr[" + ToStringTest.class.getName() + ".woven]");
  }

  @Test
  void otherProgramsShowNoInternalName() {
    assertThat(Control.barrier(ONE)).hasToString("Expr");
    assertThat(Parameter.of("depth", 0).read()).hasToString("Expr");
  }

  @Test
  void usersTextStaysOnOneLine() {
    assertThat(Expr.of("a\nb")).hasToString("Expr[of a\\nb]");
    assertThat(ONE.named("a\nb")).hasToString("Expr[named 'a\\nb']");
  }

  @Test
  void aDeepProgramPrintsWithoutRecursion() {
    Expr<?> nested = ONE;
    Expr<?> chained = ONE;
    for (int i = 0; i < 100_000; i++) {
      nested = Expr.of(nested);
      chained = chained.then(ONE);
    }
    assertThat(nested).hasToString("Expr[of an object]");
    assertThat(chained).hasToString("Expr[then]");
  }

  @Test
  void aStepperSaysWhetherItHasEnded() {
    Stepper stepper = Stepper.of(Term.constant(1));
    assertThat(stepper.toString()).isEqualTo("stepper (running)");
    stepper.close();
    assertThat(stepper.toString()).isEqualTo("stepper (ended)");
  }
}
