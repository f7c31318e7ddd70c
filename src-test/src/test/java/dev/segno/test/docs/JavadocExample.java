package dev.segno.test.docs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * The lines of one code block of a Javadoc comment, and the class that the tests make of them.
 *
 * <ul>
 *   <li>A line that starts with {@code import} is an import.
 *   <li>A declaration that starts with {@code static}, an access modifier or an annotation is a
 *       member of the class.
 *   <li>The other lines are the body of a method that returns an {@code Expr} and may throw.
 *   <li>A statement that ends in {@code // => text} claims that its value prints as that text.
 * </ul>
 */
record JavadocExample(Path file, int line, List<String> code) {
  private static final Pattern BLOCK =
      Pattern.compile("<pre>\\{@code\\R(.*?)\\R *\\* }</pre>", Pattern.DOTALL);
  private static final Pattern MEMBER = Pattern.compile("(static|public|private) .*|@.*");
  private static final Pattern CLAIM = Pattern.compile("(.*); *// => (.*)");
  private static final Pattern DECLARATION = Pattern.compile(" *[\\w.<>?, \\[\\]]+ (\\w+) =.*");
  private static final Pattern NOT_CODE = Pattern.compile("\"(?:[^\"\\\\]|\\\\.)*\"|'.'|//.*");

  private static final String TEMPLATE =
      """
      %s
      public class %s {
      %s
        static Expr<?> example() throws Throwable {
          if (true) {
      %s
          }
          return Expr.unit();
        }

        static void claim(Object value, String text) {
          if (!String.valueOf(value).equals(text)) {
            throw new AssertionError("the example says " + text + ", but gives " + value);
          }
        }
      }
      """;

  static List<JavadocExample> in(Path file) throws IOException {
    String source = Files.readString(file);
    return BLOCK
        .matcher(source)
        .results()
        .map(
            block ->
                new JavadocExample(
                    file,
                    (int) source.substring(0, block.start()).lines().count(),
                    block.group(1).lines().map(it -> it.replaceFirst("^ *\\* ?", "")).toList()))
        .toList();
  }

  /** Names the folder, the file and the line, so that the compiler's messages do. */
  String className() {
    String name = file.getFileName().toString().replaceAll("\\.java$|-", "");
    return file.getParent().getFileName() + "_" + name + "_line" + line;
  }

  boolean makesClaims() {
    return code.stream().anyMatch(CLAIM.asMatchPredicate());
  }

  String asClass(Collection<String> imported) {
    List<String> imports =
        imported.stream().map(name -> "import " + name + ";").collect(Collectors.toList());
    List<String> members = new ArrayList<>();
    List<String> statements = new ArrayList<>();
    int memberStart = -1;
    for (String text : code) {
      if (text.startsWith("import ")) {
        imports.add(text);
      } else if (memberStart >= 0 || MEMBER.matcher(text).matches()) {
        memberStart = memberStart >= 0 ? memberStart : members.size();
        members.add(text);
        if (endsStatement(text) && isBalanced(members.subList(memberStart, members.size()))) {
          memberStart = -1;
        }
      } else {
        statements.add(text);
        checkClaimOfLast(statements);
      }
    }
    return TEMPLATE.formatted(
        String.join("\n", imports),
        className(),
        members.stream().map(it -> "  " + it).collect(Collectors.joining("\n")),
        statements.stream().map(it -> "      " + it).collect(Collectors.joining("\n")));
  }

  private static void checkClaimOfLast(List<String> lines) {
    int last = lines.size() - 1;
    Matcher claim = CLAIM.matcher(lines.get(last));
    if (!claim.matches()) {
      return;
    }
    int first = last;
    while (first > 0
        && !(isBalanced(lines.subList(first, last + 1)) && endsStatement(lines.get(first - 1)))) {
      first--;
    }
    String text = '"' + claim.group(2).replace("\\", "\\\\").replace("\"", "\\\"") + '"';
    Matcher declaration = DECLARATION.matcher(lines.get(first));
    if (declaration.matches()) {
      lines.set(last, claim.group(1) + "; claim(" + declaration.group(1) + ", " + text + ");");
    } else {
      lines.set(last, claim.group(1) + ", " + text + ");");
      lines.set(first, "claim(" + lines.get(first));
    }
  }

  private static boolean endsStatement(String text) {
    return NOT_CODE.matcher(text).replaceAll("").matches("(.*[;{}])? *");
  }

  private static boolean isBalanced(List<String> lines) {
    String text = NOT_CODE.matcher(String.join("\n", lines)).replaceAll("");
    return text.replaceAll("[^({]", "").length() == text.replaceAll("[^)}]", "").length();
  }
}
