package dev.segno.weaver;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.TreePath;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import java.util.Objects;
import java.util.Optional;
import javax.lang.model.element.Element;
import javax.lang.model.element.QualifiedNameable;
import javax.lang.model.element.TypeElement;
import org.jspecify.annotations.Nullable;

/** Looks in the source of an analysed class for an await, or an annotation that asks to weave. */
final class DirectStyleSearch extends TreePathScanner<@Nullable Tree, @Nullable Void> {
  private final Trees trees;

  private DirectStyleSearch(Trees trees) {
    this.trees = trees;
  }

  /** The search covers the nested classes too. A module or package declaration has no use. */
  static Optional<Tree> firstUseIn(TypeElement type, CompilationUnitTree unit, Trees trees) {
    return unit.getTypeDecls().stream()
        .filter(ClassTree.class::isInstance)
        .map(declaration -> new TreePath(new TreePath(unit), declaration))
        .filter(path -> Objects.equals(trees.getElement(path), type))
        .findFirst()
        .map(path -> new DirectStyleSearch(trees).scan(path, null));
  }

  @Override
  public @Nullable Tree visitMemberSelect(MemberSelectTree select, @Nullable Void unused) {
    String name = select.getIdentifier().toString();
    boolean awaits = name.equals("await") && isIn(getCurrentPath(), "dev.segno.Expr");
    return awaits ? select : super.visitMemberSelect(select, null);
  }

  @Override
  public @Nullable Tree visitAnnotation(AnnotationTree annotation, @Nullable Void unused) {
    TreePath type = new TreePath(getCurrentPath(), annotation.getAnnotationType());
    return isIn(type, "dev.segno.direct") ? annotation : null;
  }

  /** The scanner passes the later result first. */
  @Override
  public @Nullable Tree reduce(@Nullable Tree later, @Nullable Tree earlier) {
    return earlier == null ? later : earlier;
  }

  /** Whether {@code name} refers to a member of the type or package with this name. */
  private boolean isIn(TreePath name, String owner) {
    Element element = trees.getElement(name);
    return element != null
        && element.getEnclosingElement() instanceof QualifiedNameable enclosing
        && enclosing.getQualifiedName().contentEquals(owner);
  }
}
