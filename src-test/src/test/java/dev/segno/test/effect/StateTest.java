package dev.segno.test.effect;

import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Continuation;
import dev.segno.Control;
import dev.segno.Expr;
import dev.segno.PromptTag;
import dev.segno.effect.State;
import dev.segno.test.support.Choice;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class StateTest {
  private final State<Integer> state = State.named("state");
  private final Expr<Integer> bump = state.update(n -> n + 1);

  @Test
  void anInnerInstallationShadowsAnOuterOne() {
    assertThat(state.with(1, state.with(10, bump).zip(state.read(), List::of)).run())
        .containsExactly(11, 1);
  }

  @Test
  void eachRunStartsFromTheInitialValue() {
    Expr<Integer> program = state.with(0, bump.then(bump));
    assertThat(List.of(program.run(), program.run())).containsOnly(2);
  }

  @Test
  void insideAMultiShotHandlerItIsRestoredForEachResumption() {
    assertThat(
            Choice.all(
                    state.with(
                        0, bump.then(Choice.flip()).then(bump).then(Choice.flip()).then(bump)))
                .run())
        .containsExactly(3, 3, 3, 3);
  }

  @Test
  void outsideAMultiShotHandlerItIsShared() {
    assertThat(state.with(0, Choice.all(bump.then(Choice.flip()).then(bump))).run())
        .containsExactly(2, 3);
  }

  @Test
  void aPlainCaptureKeepsTheValueOfItsMoment() {
    PromptTag<Integer> tag = PromptTag.named("tag");
    AtomicReference<Continuation<Void, Integer>> saved = new AtomicReference<>();
    assertThat(
            tag.prompt(
                    state.with(0, tag.<Void>capture(k -> Expr.exec(() -> saved.set(k))).then(bump)))
                .run())
        .isEqualTo(1);
    assertThat(saved.get().resume(null).run()).isEqualTo(1);
  }

  @Test
  void aFailureDoesNotUndoWrites() {
    assertThat(
            state
                .with(
                    0,
                    bump.<Integer>then(Expr.raise(new IOException()))
                        .catching(IOException.class, e -> state.read()))
                .run())
        .isEqualTo(1);
  }

  @Test
  void aJumpInEachResumptionKeepsThatResumptionsWrites() {
    PromptTag<Integer> tag = PromptTag.named("tag");
    Expr<Void> escaping =
        tag.callCC(
            exit ->
                Choice.flip().flatMap(heads -> state.write(heads ? 10 : 20)).then(exit.jump(null)));
    assertThat(Choice.all(tag.prompt(state.with(0, escaping.then(bump)))).run())
        .containsExactly(11, 21);
  }

  @Test
  void aContinuationKeepsWhatWindsWriteOnTheWayOut() {
    assertThat(
            Choice.all(
                    state.with(
                        0,
                        Control.dynamicWind(Expr.unit(), Choice.flip().then(state.read()), bump)))
                .run())
        .containsExactly(1, 1);
  }
}
