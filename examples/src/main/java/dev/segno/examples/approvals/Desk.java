package dev.segno.examples.approvals;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.segno.durable.Flows;
import dev.segno.durable.jdbc.FlowRunner;
import dev.segno.durable.jdbc.FlowStatus;
import dev.segno.durable.jdbc.FlowStatus.State;
import dev.segno.examples.Printable;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Function;
import javax.crypto.spec.SecretKeySpec;

/** Sets up a runner for expense claims, and carries out typed commands on it. */
final class Desk implements AutoCloseable {
  static final String COMMANDS =
      "submit ID EUROS, approve KEY, refuse KEY, cancel ID, delete ID, list, restart";

  /** A real service reads its key from a store of secrets. */
  private static final Flows FLOWS =
      Flows.builder()
          .signedWith(
              new SecretKeySpec("the key of the approvals example".getBytes(UTF_8), "HmacSHA256"))
          .build();

  private static final int PAGE = 100;
  private static final int PATIENCE_SECONDS = 30;

  private final Function<FlowRunner.Builder, FlowRunner> opener;
  private final BlockingQueue<FlowStatus> changes = new LinkedBlockingQueue<>();
  private FlowRunner runner;

  Desk(Function<FlowRunner.Builder, FlowRunner> opener) {
    this.opener = opener;
    this.runner = open();
  }

  private FlowRunner open() {
    return opener.apply(
        FlowRunner.builder(FLOWS)
            .question(Expense.APPROVE, (key, approver) -> say("mail to " + approver + ": " + key))
            .answerWithin(Expense.APPROVE, Duration.ofDays(3))
            .step(Expense.RESERVE, Desk::reserve)
            .step(Expense.RELEASE, Desk::release)
            .step(Expense.PAY, Desk::pay)
            .retrying(Expense.PAY, 5, Duration.ofSeconds(10))
            .pollEvery(Duration.ofMillis(100))
            .listener(changes::add));
  }

  private static String reserve(String key, int euros) {
    say("budget: reserved %d euros as %s".formatted(euros, key));
    return key;
  }

  private static Void release(String key, String reservation) {
    say("budget: released " + reservation);
    return null;
  }

  /** A real bank would use the key to ignore a payment that is repeated after a crash. */
  private static String pay(String key, int euros) {
    say("bank: paid %d euros with the key %s".formatted(euros, key));
    return "paid";
  }

  void carryOut(String line) throws InterruptedException {
    String[] words = line.strip().split("\\s+", -1);
    changes.clear();
    try {
      switch (words[0] + "/" + (words.length - 1)) {
        case "submit/2" -> submit(words[1], words[2]);
        case "approve/1" -> answer(words[1], true);
        case "refuse/1" -> answer(words[1], false);
        case "cancel/1" -> follow(words[1], runner.cancel(words[1]), "nothing to cancel");
        case "delete/1" -> say(runner.delete(words[1]) ? "deleted" : "no such claim");
        case "list/0" -> list();
        case "restart/0" -> restart();
        default -> say("The commands are: " + COMMANDS);
      }
    } catch (IllegalArgumentException badInput) {
      say(badInput.getMessage());
    }
  }

  private void submit(String id, String euros) throws InterruptedException {
    if (!euros.matches("[1-9][0-9]{0,8}")) {
      throw new IllegalArgumentException("'" + euros + "' is no amount. Give whole euros, as 120.");
    }
    follow(id, runner.start(id, Expense.claim(Integer.parseInt(euros))), "that id is taken");
  }

  private void answer(String key, boolean agreed) throws InterruptedException {
    boolean isTaken = runner.answer(key, Expense.APPROVE, agreed);
    follow(key.substring(0, key.lastIndexOf(':')), isTaken, "that question is not open");
  }

  /** Waits until the claim needs a person again, so that its output precedes the next command. */
  private void follow(String id, boolean isAccepted, String refusal) throws InterruptedException {
    if (!isAccepted) {
      say(refusal);
      return;
    }
    // A worker in another process may take the claim, and then this listener hears nothing.
    for (int waits = 0; waits < PATIENCE_SECONDS && isBusy(id); ) {
      waits += changes.poll(1, SECONDS) == null ? 1 : 0;
    }
    runner.status(id).ifPresent(Desk::show);
  }

  private boolean isBusy(String id) {
    return runner
        .status(id)
        .filter(it -> it.state() == State.RUNNING || it.state() == State.SLEEPING)
        .isPresent();
  }

  private void list() {
    for (State state : State.values()) {
      List<FlowStatus> page = runner.list(state, "", PAGE);
      while (!page.isEmpty()) {
        page.forEach(Desk::show);
        page = runner.list(state, page.get(page.size() - 1).id(), PAGE);
      }
    }
  }

  private void restart() {
    runner.close();
    runner = open();
    say("a new runner, which knows only what is in the database");
  }

  void delete(List<String> ids) {
    ids.forEach(runner::delete);
  }

  private static void show(FlowStatus status) {
    say(
        switch (status.state()) {
          case WAITING -> "%s waits for %s".formatted(status.key(), status.argument());
          case DONE -> "%s was %s".formatted(status.id(), status.result());
          case CANCELLED -> status.id() + " was cancelled";
          default -> status.toString();
        });
  }

  private static void say(String text) {
    System.out.println("  " + Printable.of(text));
  }

  @Override
  public void close() {
    runner.close();
  }
}
