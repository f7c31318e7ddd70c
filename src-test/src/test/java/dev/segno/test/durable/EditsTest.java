package dev.segno.test.durable;

import static dev.segno.test.durable.Fixtures.answer;
import static dev.segno.test.durable.Fixtures.assertRefused;
import static dev.segno.test.durable.Fixtures.result;
import static dev.segno.test.durable.Fixtures.stored;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Expr;
import dev.segno.durable.Flows;
import dev.segno.durable.Migration;
import dev.segno.test.direct.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * One flow waits for its second approver while its source is edited. After each edit it resumes
 * rightly, or is refused before its code runs; and the lock file gives the same verdict.
 */
class EditsTest {
  private static final String SOURCE =
      """
      import static dev.segno.test.durable.Fixtures.*;
      import dev.segno.*;
      import dev.segno.direct.*;
      import java.util.*;

      public class Version {
        enum Kind { TRAVEL, MEAL }
        record Claim(String owner, int cents, Kind kind) {}
        static final List<String> RAN = new ArrayList<>();
        static final Parameter<String> TENANT = Parameter.of("tenant", "none");

        static Expr<String> begin() {
          return TENANT.with("acme", review(new Claim("sales", 900, Kind.MEAL), List.of("boss", "cfo", "ceo")));
        }

        @Durable("expense")
        static Expr<String> review(Claim claim, List<String> approvers) {
          int total = claim.cents() + 50;
          int fee = 7;
          String memo = "lunch";
          List<String> agreed = new ArrayList<>();
          /*before*/
          try {
            for (String approver : approvers) {
              boolean yes = APPROVE.perform(approver).await();
              if (!yes) return Expr.of("refused");
              agreed.add(approver);
            }
            /*after*/
            String account = ASK.perform("account").await();
            return Expr.of(TENANT.get() + " pays " + (total - fee) + " to " + claim.owner() + " at " + account + agreed);
          } /*catch*/ finally {
            RAN.add("closed");
          }
        }
        /*methods*/
      }
      """;

  private static final String PAID = "acme pays 943 to sales at bank[boss, cfo, ceo]";
  private static final String ASK_ACCOUNT = "String account = ASK.perform(\"account\").await();";
  private static final String APPROVAL = "boolean yes = APPROVE.perform(approver).await();";

  /** An edit, as pairs of old and new text. If it is breaking, it has a refusal and a migration. */
  private record Edit(
      String name, List<String> changes, String result, String refusal, Migration migration) {
    Edit gives(String newResult) {
      return new Edit(name, changes, newResult, refusal, migration);
    }

    Edit needs(Migration mend, String otherwise) {
      return new Edit(name, changes, result, otherwise, mend);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  private static Edit edit(String name, String... changes) {
    return new Edit(name, List.of(changes), PAID, null, null);
  }

  private static final Migration FLOW = Migration.ofFlow("expense");
  private static final Migration CLAIM = Migration.ofType("Claim");
  private static final Edit UNCHANGED = edit("move the flow to another class");

  private static final Edit STEP_REMOVED =
      edit("remove a later step", ASK_ACCOUNT, "String account = \"desk\";")
          .gives(PAID.replace("bank", "desk"));

  /** The documented limit: the stored 950 was in cents, and today's code takes it for euros. */
  private static final Edit NEW_MEANING =
      edit(
          "change what a local means",
          "claim.cents() + 50",
          "claim.cents() / 100",
          "(total - fee)",
          "(total * 100 - fee)");

  private static final List<Edit> HARMLESS =
      List.of(
          UNCHANGED,
          edit("rename the method and add lines", "review", "check", "/*before*/", "\n\n\n"),
          edit("change the code after the pause", " pays ", " owes ")
              .gives(PAID.replace("pays", "owes")),
          edit("add a step before the pause", "/*before*/", "ASK.perform(\"skipped\").await();"),
          edit("add a step after the pause", "/*after*/", "agreed.add(Expr.of(\"audit\").await());")
              .gives(PAID.replace("ceo", "ceo, audit")),
          STEP_REMOVED,
          edit(
              "start a local with another class, or with null",
              "agreed = new ArrayList<>()",
              "agreed = null",
              "/*before*/",
              "agreed = new LinkedList<>(); ASK.perform(\"early\").await();"),
          edit("swap two locals", "int fee = 7;", "", "int total =", "int fee = 7; int total ="),
          edit(
              "add a local that is dead at the pause",
              "/*before*/",
              "Thread t = Thread.currentThread(); t.getName();"),
          edit("remove a live local", "int fee = 7;", "", "(total - fee)", "total")
              .gives(PAID.replace("943", "950")),
          edit(
              "add an earlier loop",
              "/*before*/",
              "for (String early : approvers) ASK.perform(early).await();"),
          edit(
                  "add a catch clause",
                  "/*catch*/",
                  "catch (NumberFormatException e) { return Expr.of(\"caught\"); }",
                  "/*after*/",
                  "Integer.parseInt(\"x\");")
              .gives("caught"),
          edit("widen the type of a local", "List<String> agreed", "Collection<String> agreed"),
          edit(
              "rename the awaited variable under its old label",
              APPROVAL,
              "boolean ok = APPROVE.perform(approver).await(\"yes=APPROVE\");",
              "!yes",
              "!ok"),
          edit(
              "reorder and remove fields",
              "String owner, int cents, Kind kind",
              "int cents, String owner",
              "\"sales\", 900, Kind.MEAL",
              "900, \"sales\""),
          edit(
                  "add and reorder enum constants",
                  "TRAVEL, MEAL",
                  "MEAL, HOTEL, TRAVEL",
                  "+ agreed",
                  "+ agreed + claim.kind()")
              .gives(PAID + "MEAL"));

  private static final List<Edit> BREAKING =
      List.of(
          edit("rename a live local", "total", "sum")
              .needs(
                  FLOW.rename("total", "sum"),
                  "the local 'sum' (int, line 18), no value is stored"),
          edit("add a live local", "/*before*/", "int tip = 3;", "total - fee", "total - fee + tip")
              .needs(FLOW.add("tip", old -> old.get("fee", int.class) + 1), "the local 'tip'")
              .gives(PAID.replace("943", "951")),
          edit("use a local that was dead", "+ agreed", "+ agreed + memo")
              .needs(FLOW.add("memo", old -> "?"), "the local 'memo' (String, line 20)")
              .gives(PAID + "?"),
          edit("retype a local", "int total", "long total")
              .needs(
                  FLOW.convert("total", int.class, cents -> (long) cents),
                  "is stored where long is due"),
          edit(
                  "retype the elements of a list",
                  "List<String> agreed",
                  "List<Integer> agreed",
                  "agreed.add(approver)",
                  "agreed.add(approver.length())")
              .needs(FLOW.convert("agreed", List.class, EditsTest::lengths), "the local 'agreed'")
              .gives(PAID.replace("boss, cfo, ceo", "4, 3, 3")),
          edit(
                  "rename the loop variable",
                  "String approver :",
                  "String who :",
                  "(approver)",
                  "(who)")
              .needs(FLOW.rename("approver", "who").rename("approver$loop", "who$loop"), "'who"),
          edit("rename the awaited variable", "yes", "ok")
              .needs(FLOW.movePause("yes=APPROVE", "ok=APPROVE"), "has no pause 'yes=APPROVE'"),
          edit("move a later step before the pause", ASK_ACCOUNT, "", "/*before*/", ASK_ACCOUNT)
              .needs(FLOW.add("account", old -> "desk"), "the local 'account'")
              .gives(PAID.replace("bank", "desk")),
          edit(
                  "extract the pause into a method",
                  APPROVAL,
                  "boolean yes = ask(approver).await();",
                  "/*methods*/",
                  "@Durable(\"ask\") static Expr<Boolean> ask(String approver) { boolean ok = APPROVE.perform(approver).await(); return Expr.of(ok && approver != null); }")
              .needs(
                  FLOW.extractPause("yes=APPROVE", "yes=ask", "ask", "ok=APPROVE"),
                  "It has [yes=ask"),
          edit("rename the flow", "\"expense\"", "\"claim\"")
              .needs(Migration.ofFlow("claim").formerly("expense"), "with the name 'expense'"),
          edit("rename a type", "Claim", "Request")
              .needs(
                  Migration.ofType("Request").formerly("Claim"),
                  "the type 'Claim' is not registered"),
          edit(
                  "add a field",
                  "Kind kind)",
                  "Kind kind, String unit)",
                  "Kind.MEAL)",
                  "Kind.MEAL, \"EUR\")",
                  "+ agreed",
                  "+ agreed + claim.unit()")
              .needs(CLAIM.add("unit", old -> "USD"), "the field 'unit' (String) of Claim")
              .gives(PAID + "USD"),
          edit("rename a field", "owner", "payee")
              .needs(CLAIM.rename("owner", "payee"), "the field 'payee'"),
          edit(
                  "retype a field",
                  "int cents",
                  "double cents",
                  "claim.cents()",
                  "(int) claim.cents()")
              .needs(
                  CLAIM.convert("cents", int.class, cents -> cents * 1.0), "where double is due"),
          edit("rename an enum constant", "MEAL", "FOOD", "+ agreed", "+ agreed + claim.kind()")
              .needs(Migration.ofType("Kind").rename("MEAL", "FOOD"), "Kind has no constant 'MEAL'")
              .gives(PAID + "FOOD"),
          edit("rename a parameter", "TENANT", "CUSTOMER")
              .needs(
                  Migration.ofName("CUSTOMER").formerly("TENANT"),
                  "nothing is registered as 'TENANT'"),
          edit(
                  "rename a local twice, and retype it between",
                  "int total",
                  "long amount",
                  "total",
                  "amount")
              .needs(
                  FLOW.rename("total", "sum")
                      .convert("sum", int.class, cents -> (long) cents)
                      .rename("sum", "amount"),
                  "the local 'amount'"));

  private static final Map<Edit, Class<?>> VERSIONS = new HashMap<>();
  @TempDir private static Path folder;
  private static String paused;

  private static List<Integer> lengths(List<?> names) {
    return new ArrayList<>(names.stream().map(name -> ((String) name).length()).toList());
  }

  static List<Edit> harmless() {
    return HARMLESS;
  }

  static List<Edit> breaking() {
    return BREAKING;
  }

  @BeforeAll
  static void compileEveryVersionAndPauseTheFirst() throws Throwable {
    List<Edit> edits =
        Stream.of(HARMLESS, BREAKING, List.of(NEW_MEANING)).flatMap(List::stream).toList();
    List<String> sources = new ArrayList<>(List.of(SOURCE));
    for (Edit edit : edits) {
      String source = SOURCE.replace("class Version", "class Version" + sources.size());
      for (int i = 0; i < edit.changes.size(); i += 2) {
        assertThat(source).as(edit.name).contains(edit.changes.get(i));
        source = source.replace(edit.changes.get(i), edit.changes.get(i + 1));
      }
      sources.add(source);
    }
    Project project =
        new Project(folder.resolve("classes")).compile(sources.toArray(String[]::new)).weave();
    for (int i = 0; i < edits.size(); i++) {
      VERSIONS.put(edits.get(i), project.load("Version" + (i + 1)));
    }
    Class<?> original = project.load("Version");
    Flows flows = builderFor(original).build();
    flows.checkLock(folder.resolve("whole.lock"));
    // The flow under test waits at one of the two pauses, so the verdicts are about that one.
    List<String> lines = Files.readAllLines(folder.resolve("whole.lock"));
    Files.write(
        folder.resolve("original.lock"),
        lines.stream().filter(line -> !line.contains("account=ASK")).toList());
    paused = stored(answer(flows, stored(flows.start(begin(original))), true));
  }

  private static Expr<?> begin(Class<?> version) throws Throwable {
    return (Expr<?>) Project.call(version, "begin");
  }

  private static Flows.Builder builderFor(Class<?> version) throws ReflectiveOperationException {
    Flows.Builder builder = Fixtures.builder().flowsIn(version).types(version.getDeclaredClasses());
    String name = version.getDeclaredFields()[1].getName();
    return builder.name(name, constant(version, name));
  }

  private static Object constant(Class<?> version, String name)
      throws ReflectiveOperationException {
    var field = version.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(null);
  }

  private static Path copyOfLock() throws Exception {
    Path copy = Files.createTempFile(folder, "edited", ".lock");
    return Files.writeString(copy, Files.readString(folder.resolve("original.lock")));
  }

  private static Object finish(Flows flows, String stored) {
    Flows.Outcome<?> outcome = flows.inspect(stored);
    while (outcome instanceof Flows.Paused<?> next) {
      outcome =
          answer(flows, next.stored(), next.effect() == Fixtures.ASK ? "bank" : (Object) true);
    }
    return ((Flows.Done<?>) outcome).value();
  }

  @ParameterizedTest
  @MethodSource("harmless")
  void aHarmlessEditResumesRightlyAndPassesTheLock(Edit edit) throws Exception {
    Flows flows = builderFor(VERSIONS.get(edit)).build();
    assertThat(finish(flows, paused)).isEqualTo(edit.result);
    assertThat(constant(VERSIONS.get(edit), "RAN")).isEqualTo(List.of("closed"));
    flows.checkLock(copyOfLock());
  }

  @ParameterizedTest
  @MethodSource("breaking")
  void aBreakingEditIsRefusedUntilItHasAMigration(Edit edit) throws Throwable {
    Class<?> version = VERSIONS.get(edit);
    Flows plain = builderFor(version).build();
    Path lock = copyOfLock();
    assertRefused(() -> result(plain, paused, true))
        .startsWith("Cannot load")
        .contains(edit.refusal);
    assertRefused(() -> plain.checkLock(lock)).contains(lock + ":", edit.refusal);
    assertThat(constant(version, "RAN")).isEqualTo(List.of());
    assertThat(lock).hasSameTextualContentAs(folder.resolve("original.lock"));

    Flows migrating = plain.toBuilder().migrate(edit.migration).build();
    assertThat(finish(migrating, paused)).isEqualTo(edit.result);
    migrating.checkLock(lock);

    String fresh = stored(plain.start(begin(version)));
    assertThat(finish(migrating, fresh))
        .as("a newer pause is left alone")
        .isEqualTo(finish(plain, fresh));
    assertRefused(() -> plain.checkLock(lock)).as("the migration must stay").contains(edit.refusal);
  }

  @Test
  void aLocalWhoseMeaningChangesUnderItsNameGoesUndetected() throws Exception {
    Flows flows = builderFor(VERSIONS.get(NEW_MEANING)).build();
    flows.checkLock(copyOfLock());
    assertThat(finish(flows, paused)).isEqualTo(PAID.replace("943", "94993"));
  }

  @Test
  void aMigrationThatFailsOrGivesTheWrongTypeIsARefusal() throws Exception {
    Flows.Builder renamed = builderFor(VERSIONS.get(BREAKING.get(0)));
    Flows flows = renamed.build();
    assertRefused(
            () -> flows.toBuilder().migrate(FLOW.add("sum", old -> "text")).build().inspect(paused))
        .contains("String is stored where int is due");
    assertRefused(
            () ->
                renamed
                    .migrate(FLOW.add("sum", old -> old.get("typo", int.class)))
                    .build()
                    .inspect(paused))
        .contains("Migration.ofFlow(\"expense\") reads 'typo', which is not stored");
  }

  @Test
  void theLockAlsoProtectsTheFlowsThatWaitAtARemovedStep() throws Exception {
    Flows flows = builderFor(VERSIONS.get(STEP_REMOVED)).build();
    assertRefused(() -> flows.checkLock(folder.resolve("whole.lock")))
        .contains("whole.lock:3: ", "has no pause 'account=ASK'", "delete its line");
  }

  @Test
  void theLockFileHasOneLineForEachShape() {
    assertThat(folder.resolve("whole.lock"))
        .content()
        .contains(
            "\n{\"type\":\"Claim\",\"fields\":{\"cents\":\"int\",\"kind\":\"Kind\",\"owner\":\"String\"}}\n",
            "\n{\"type\":\"Kind\",\"constants\":[\"MEAL\",\"TRAVEL\"]}\n",
            "\n{\"name\":\"approve\"}\n",
            "\n{\"call\":\"expense\",\"at\":\"account=ASK\",\"locals\":{\"agreed\":\"List<String>\"");
  }

  @Test
  void aDamagedLockFileIsReportedByLine() throws Exception {
    Path lock = Files.writeString(folder.resolve("damaged.lock"), "# comment\n<<<<<<< HEAD\n");
    assertRefused(() -> builderFor(VERSIONS.get(UNCHANGED)).build().checkLock(lock))
        .contains("damaged.lock:2: ", "malformed");
  }
}
