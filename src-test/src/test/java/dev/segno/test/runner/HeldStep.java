package dev.segno.test.runner;

import dev.segno.durable.jdbc.FlowRunner;
import java.util.concurrent.CountDownLatch;

/** A step that stops until the test lets it go on. */
final class HeldStep implements FlowRunner.Step<Integer, Integer> {
  private final CountDownLatch entered = new CountDownLatch(1);
  private final CountDownLatch released = new CountDownLatch(1);
  private final FlowRunner.Step<Integer, Integer> step;

  HeldStep(FlowRunner.Step<Integer, Integer> step) {
    this.step = step;
  }

  @Override
  public Integer run(String key, Integer argument) throws Exception {
    entered.countDown();
    RunnerFixture.await(released);
    return step.run(key, argument);
  }

  void awaitEntry() throws InterruptedException {
    RunnerFixture.await(entered);
  }

  void release() {
    released.countDown();
  }
}
