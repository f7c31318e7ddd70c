package dev.segno.weaver;

import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.jspecify.annotations.Nullable;

/**
 * Finds a tree on each line of a source file, since javac takes the place of a message as a tree.
 * The compiler has discarded its own trees by the time it writes a class, so the file is parsed
 * again. Only a file with a problem pays for that.
 */
final class SourceLines {
  private final Map<Long, Tree> trees = new HashMap<>();

  SourceLines(CompilationUnitTree unit) throws IOException {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    if (javac == null) {
      return;
    }
    List<JavaFileObject> source = List.of(fileOf(unit.getSourceFile().getCharContent(true)));
    try (StandardJavaFileManager files = javac.getStandardFileManager(null, null, null)) {
      // The real compilation has accepted the syntax, perhaps with preview features turned on.
      List<String> options =
          List.of(
              "-proc:none",
              "--enable-preview",
              "-source",
              Integer.toString(Runtime.version().feature()));
      JavacTask task = (JavacTask) javac.getTask(null, files, ignored -> {}, options, null, source);
      for (CompilationUnitTree parsed : task.parse()) {
        index(parsed, Trees.instance(task).getSourcePositions());
      }
    }
  }

  /** Gives the line's first await, or else its first tree that lies on no other line. */
  Optional<Tree> treeOn(int line) {
    return Optional.ofNullable(trees.get((long) line));
  }

  private void index(CompilationUnitTree unit, SourcePositions positions) {
    new TreeScanner<@Nullable Void, @Nullable Void>() {
      @Override
      public @Nullable Void scan(@Nullable Tree tree, @Nullable Void unused) {
        long start = tree == null ? -1 : positions.getStartPosition(unit, tree);
        long end = start < 0 ? -1 : positions.getEndPosition(unit, tree);
        if (end > start) {
          long line = unit.getLineMap().getLineNumber(end - 1);
          // A member is shown at its dot, wherever the chain of calls before it starts.
          if (tree instanceof MemberSelectTree || line == unit.getLineMap().getLineNumber(start)) {
            trees.merge(
                line, tree, (first, next) -> isAwait(next) && !isAwait(first) ? next : first);
          }
        }
        return super.scan(tree, null);
      }
    }.scan(unit.getTypeDecls(), null);
  }

  private static boolean isAwait(Tree tree) {
    return tree instanceof MemberSelectTree select && select.getIdentifier().contentEquals("await");
  }

  private static JavaFileObject fileOf(CharSequence text) {
    return new SimpleJavaFileObject(URI.create("text:///Source.java"), JavaFileObject.Kind.SOURCE) {
      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return text;
      }
    };
  }
}
