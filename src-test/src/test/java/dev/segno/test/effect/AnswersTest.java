package dev.segno.test.effect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.segno.Expr;
import dev.segno.effect.Answers;
import dev.segno.effect.Effect;
import dev.segno.effect.Handler;
import dev.segno.effect.UnhandledEffect;
import org.junit.jupiter.api.Test;

class AnswersTest {
  private final Effect<Integer, Integer> scale = Effect.named("scale");
  private final Effect<Void, String> name = Effect.named("name");
  private final Answers doubling = Answers.none().answer(scale, n -> Expr.of(2 * n));
  private final Answers naming = Answers.none().answer(name, nothing -> Expr.of("ada"));
  private final Answers negating = Answers.none().answer(scale, n -> Expr.of(-n));

  @Test
  void oneSetFitsProgramsOfEveryType() {
    Answers both = doubling.and(naming);
    assertThat(both.handle(scale.perform(4)).run()).isEqualTo(8);
    assertThat(both.handle(name.perform()).run()).isEqualTo("ada");
  }

  @Test
  void theLaterClauseWinsAndTheEarlierSetIsUnchanged() {
    assertThat(doubling.and(negating).handle(scale.perform(4)).run()).isEqualTo(-4);
    assertThat(negating.and(doubling).handle(scale.perform(4)).run()).isEqualTo(8);
    Answers replaced = doubling.answer(scale, n -> Expr.of(0));
    assertThat(naming.and(replaced).handle(scale.perform(4)).run()).isZero();
    assertThat(doubling.handle(scale.perform(4)).run()).isEqualTo(8);
  }

  @Test
  void otherEffectsAndThoseOfAClausePassOutward() {
    Answers adding = naming.answer(scale, n -> scale.perform(n + 1));
    assertThat(doubling.handle(adding.handle(scale.perform(4))).run()).isEqualTo(10);
    assertThatThrownBy(naming.handle(scale.perform(4))::run).isInstanceOf(UnhandledEffect.class);
  }

  @Test
  void joiningKeepsOneClauseForEachEffect() {
    Answers joined = doubling.and(naming);
    for (int i = 0; i < 100; i++) {
      joined = joined.and(joined);
    }
    assertThat(joined).hasToString("answers of effect 'scale', effect 'name'");
    assertThat(Answers.none()).hasToString("no answers");
    assertThat(Handler.<String>identity().abort(name, nothing -> Expr.of("")))
        .hasToString("handler of effect 'name'");
  }

  @Test
  void aNullIsRefusedByName() {
    assertThatThrownBy(() -> doubling.answer(null, n -> Expr.unit())).hasMessage("effect");
    assertThatThrownBy(() -> doubling.answer(scale, null)).hasMessage("clause");
    assertThatThrownBy(() -> doubling.and(null)).hasMessage("later");
    assertThatThrownBy(() -> doubling.handle(null)).hasMessage("body");
  }
}
