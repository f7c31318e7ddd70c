package dev.segno.test.examples;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.segno.examples.search.Search;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SearchTest {
  private record Result(int status, String out, String err) {}

  @TempDir Path folder;

  private Result run(List<String> arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Search.run(arguments, new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8));
    return new Result(status, relative(out), relative(err));
  }

  private String relative(ByteArrayOutputStream printed) {
    return Output.text(printed).replace(folder + File.separator, "");
  }

  private Result search(String... arguments) {
    return run(Stream.concat(Stream.of(arguments), Stream.of(folder.toString())).toList());
  }

  private Path write(String name, String text) throws IOException {
    return write(name, text, UTF_8);
  }

  private Path write(String name, String text, Charset charset) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), text.getBytes(charset));
  }

  @Test
  void matchesComeInTheOrderOfTheTreeWithTheirLineNumbers() throws IOException {
    write("c", "hay\n  needle 3");
    write("b/inner", "needle 2\n");
    write("a", "\nneedle 1\nhay\n");
    write("empty", "");
    assertThat(search("needle \\d"))
        .isEqualTo(
            new Result(
                0,
                "a:2: needle 1\n" + Path.of("b", "inner") + ":1: needle 2\nc:2: needle 3\n",
                "search: 3 matches in 4 files\n"));
  }

  @Test
  void noMatchGivesStatusOne() throws IOException {
    write("a", "hay");
    assertThat(search("needle")).isEqualTo(new Result(1, "", "search: 0 matches in 1 file\n"));
  }

  @Test
  void theMaximumStopsTheWalkBeforeTheNextFile() throws IOException {
    write("a", "x\nx\nx\n");
    write("b", "x\0");
    assertThat(search("--max", "2", "x"))
        .isEqualTo(
            new Result(
                0,
                "a:1: x\na:2: x\n",
                "search: 2 matches in 1 file; stopped there, raise --max for more\n"));
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void stoppingEarlyClosesTheOpenFile() throws IOException {
    Path file = write("a", "x\n".repeat(100_000)).toRealPath();
    List<Boolean> openWhenPrinting = new ArrayList<>();
    PrintStream watcher =
        new PrintStream(OutputStream.nullOutputStream()) {
          @Override
          public void println(String line) {
            openWhenPrinting.add(isOpen(file));
          }
        };
    Search.run(List.of("--max", "2", "x", folder.toString()), watcher, watcher);
    assertThat(openWhenPrinting)
        .as("two matches, then the summary")
        .containsExactly(true, true, false);
  }

  private static boolean isOpen(Path file) {
    for (File descriptor : new File("/proc/self/fd").listFiles()) {
      try {
        if (Files.readSymbolicLink(descriptor.toPath()).equals(file)) {
          return true;
        }
      } catch (IOException expected) {
        // It was closed after the listing.
      }
    }
    return false;
  }

  @Test
  void aClosedOutputStopsTheSearch() throws IOException {
    write("a", "x\nx\nx\n");
    PrintStream closed = new PrintStream(OutputStream.nullOutputStream());
    closed.close();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    Search.run(List.of("x", folder.toString()), closed, new PrintStream(err, true, UTF_8));
    assertThat(Output.text(err)).isEqualTo("search: 1 match in 1 file\n");
  }

  @Test
  void progressIsReportedEveryThousandFiles() throws IOException {
    for (int i = 0; i < 1001; i++) {
      Files.createFile(folder.resolve("f" + i));
    }
    assertThat(search("x").err())
        .isEqualTo("search: 1000 files so far\nsearch: 0 matches in 1001 files\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkDecidesTheEncodingAndIsNoPartOfTheLine(String encoding) throws IOException {
    write("a", "\ufeffcafé\r\n", Charset.forName(encoding));
    assertThat(search("--encoding", "windows-1252", "^café$").out()).isEqualTo("a:1: café\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE"})
  void latinTextInUtf16NeedsNoMark(String encoding) throws IOException {
    write("a", "tea\ncafé\n", Charset.forName(encoding));
    assertThat(search("café").out()).isEqualTo("a:2: café\n");
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252, 5 €",
    "Shift_JIS, 日本語",
    "KOI8-R, чай",
    "UTF-16LE, чай",
    "UTF-32BE, tea"
  })
  void aNamedEncodingIsUsed(String encoding, String text) throws IOException {
    write("a", text + "\n", Charset.forName(encoding));
    assertThat(search("--encoding", encoding, text))
        .isEqualTo(new Result(0, "a:1: " + text + "\n", "search: 1 match in 1 file\n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"caf\u00e9", "cafe\u0301"})
  void anAccentMatchesWhetherComposedOrNot(String pattern) throws IOException {
    write("a", "caf\u00e9\ncafe\u0301\n");
    assertThat(search(pattern).out()).isEqualTo("a:1: caf\u00e9\na:2: caf\u00e9\n");
  }

  @Test
  void undecodableBytesAreReportedOnceAndTheRestIsSearched() throws IOException {
    write("a", "tea\ncafé au lait\nthé\n", ISO_8859_1);
    write("b", "a real \ufffd is valid");
    assertThat(search("lait"))
        .isEqualTo(
            new Result(
                0,
                "a:2: caf\ufffd au lait\n",
                """
                search: a: line 2 is not valid UTF-8; name the encoding with --encoding
                search: 1 match in 2 files
                """));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n", "\r"})
  void everyKindOfLineEndCountsOnceEvenAcrossABuffer(String end) throws IOException {
    write("a", "-".repeat(8191) + end + end + "needle" + end);
    assertThat(search("^needle$").out()).isEqualTo("a:3: needle\n");
  }

  @Test
  void binaryFilesAreCountedAndSkipped() throws IOException {
    write("a.class", "needle\0\0\1");
    assertThat(search("needle"))
        .isEqualTo(new Result(1, "", "search: 0 matches in 0 files; skipped 1 binary file\n"));
  }

  @Test
  void aLongLineIsShownAroundItsMatch() throws IOException {
    write("a", "<".repeat(1_000_000) + "needle" + ">".repeat(1_000_000));
    assertThat(search("needle").out())
        .isEqualTo("a:1: ..." + "<".repeat(80) + "needle" + ">".repeat(114) + "...\n");
  }

  @Test
  void aLinePastTheLimitIsReportedAndTheNextKeepsItsNumber() throws IOException {
    write("a", "-".repeat(4_000_001) + "needle\nneedle\n");
    Result result = search("needle");
    assertThat(result.out()).isEqualTo("a:2: needle\n");
    assertThat(result.err()).contains("a: line 1 is searched up to character 4000000 only");
  }

  @Test
  void aPatternThatOverflowsTheStackCostsOneLineOnly() throws IOException {
    write("a", "ab".repeat(500_000) + "c\nabc\n");
    Result result = search("(a|b)*c");
    assertThat(result.out()).isEqualTo("a:2: abc\n");
    assertThat(result.err()).contains("a: line 1 is too long for this pattern");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void controlCharactersInLinesAndNamesAreEscaped() throws IOException {
    write("two\nlines", "needle\t\u001b[2J\u202e$1");
    assertThat(search("needle").out())
        .isEqualTo("two\\u000alines:1: needle\t\\u001b[2J\\u202e$1\n");
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void theWalkGoesOnPastCyclesBrokenLinksAndPipes() throws Exception {
    Files.createSymbolicLink(folder.resolve("cycle"), folder);
    Files.createSymbolicLink(folder.resolve("dangling"), folder.resolve("gone"));
    Files.createSymbolicLink(folder.resolve("link"), write("z", "needle"));
    assertThat(new ProcessBuilder("mkfifo", folder + "/pipe").start().waitFor()).isZero();
    assertThat(search("needle"))
        .isEqualTo(
            new Result(
                0,
                "link:1: needle\nz:1: needle\n",
                """
                search: skipped cycle: reached before, by a link
                search: skipped dangling: no such file or folder
                search: skipped pipe: a pipe, socket or device
                search: 2 matches in 2 files
                """));
  }

  @Test
  @EnabledOnOs({OS.LINUX, OS.MAC})
  void theWalkGoesOnPastAFileThatItMayNotRead() throws IOException {
    Path secret = Files.setPosixFilePermissions(write("a", "needle"), Set.of());
    assumeFalse(Files.isReadable(secret), "root may read everything");
    write("b", "needle");
    Result result = search("needle");
    assertThat(result.out()).isEqualTo("b:1: needle\n");
    assertThat(result.err()).contains("skipped a: permission denied");
  }

  @Test
  void aMissingPathFailsTheSearch() {
    assertThat(run(List.of("x", folder.resolve("gone").toString())))
        .isEqualTo(new Result(2, "", "search: cannot search gone: no such file or folder\n"));
  }

  @Test
  void thePathMayBeAFileAndThePatternMayLookLikeAnOption() throws IOException {
    Path file = write("a", "use --max\n");
    assertThat(run(List.of("--", "--max", file.toString())).out()).isEqualTo("a:1: use --max\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "run( | bad pattern 'run(': Unclosed group",
        "--max 0 | --max needs a positive number",
        "--max many | not 'many'",
        "--max | --max needs a value",
        "--encoding klingon | unknown encoding 'klingon'",
        "--maximum 3 | unknown option --maximum",
        "a b c | 'c' is one argument too many"
      },
      quoteCharacter = '"')
  void aWrongArgumentIsNamed(String arguments, String message) {
    Result result = run(List.of(arguments.split(" ")));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains(message, "usage:");
  }
}
