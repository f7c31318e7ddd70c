package dev.segno.test.architecture;

import static dev.segno.test.architecture.Product.API;
import static dev.segno.test.architecture.Product.CLASSES;
import static dev.segno.test.architecture.Product.INTERNAL;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.CheckReturnValue;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaMethod;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.JavaType;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import dev.segno.Expr;
import dev.segno.direct.Activation;
import dev.segno.direct.Invocation;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PublicApiTest {
  private static final List<JavaClass> TYPES =
      CLASSES.stream()
          .filter(type -> API.or(Product.EXTRAS).test(type) && !INTERNAL.test(type))
          .filter(PublicApiTest::isReachable)
          .toList();

  /** Woven code alone extends these two, which are frames of the machine to spare a wrapper. */
  private static final List<JavaClass> USER_TYPES =
      TYPES.stream()
          .filter(
              type ->
                  !type.isEquivalentTo(Activation.class) && !type.isEquivalentTo(Invocation.class))
          .toList();

  @Test
  void noSignatureShowsAnInternalType() {
    assertThat(
            TYPES.stream()
                .flatMap(type -> type.getMembers().stream())
                .filter(PublicApiTest::isVisible))
        .isNotEmpty()
        .filteredOn(member -> member.getAllInvolvedRawTypes().stream().anyMatch(INTERNAL))
        .isEmpty();
  }

  @Test
  void noTypeExtendsAnInternalOne() {
    assertThat(USER_TYPES)
        .isNotEmpty()
        .filteredOn(
            type ->
                supertypes(type)
                    .flatMap(parent -> parent.getAllInvolvedRawTypes().stream())
                    .anyMatch(INTERNAL))
        .isEmpty();
  }

  @Test
  void onlyExceptionsAndRecordsHavePublicConstructors() {
    assertThat(
            USER_TYPES.stream()
                .filter(type -> !type.isAssignableTo(Throwable.class) && !type.isRecord())
                .flatMap(type -> type.getConstructors().stream()))
        .isNotEmpty()
        .filteredOn(PublicApiTest::isVisible)
        .isEmpty();
  }

  @Test
  void droppingAnExprIsFlaggedWhereverOneIsReturned() {
    assertThat(
            TYPES.stream()
                .flatMap(type -> type.getMethods().stream())
                .filter(
                    method ->
                        isVisible(method) && method.getRawReturnType().isEquivalentTo(Expr.class)))
        .isNotEmpty()
        .filteredOn(method -> !isChecked(method))
        .isEmpty();
  }

  /** The annotation counts on the method, on a class around it, or on its package. */
  private static boolean isChecked(JavaMethod method) {
    JavaClass owner = method.getOwner();
    return method.isAnnotatedWith(CheckReturnValue.class)
        || owner.getPackage().isAnnotatedWith(CheckReturnValue.class)
        || withEnclosing(owner).anyMatch(type -> type.isAnnotatedWith(CheckReturnValue.class));
  }

  private static Stream<JavaType> supertypes(JavaClass type) {
    return Stream.concat(type.getSuperclass().stream(), type.getInterfaces().stream());
  }

  private static boolean isReachable(JavaClass type) {
    return withEnclosing(type).allMatch(PublicApiTest::isVisible);
  }

  private static Stream<JavaClass> withEnclosing(JavaClass type) {
    return Stream.iterate(
        type, outer -> outer != null, inner -> inner.getEnclosingClass().orElse(null));
  }

  private static boolean isVisible(HasModifiers element) {
    return element.getModifiers().contains(JavaModifier.PUBLIC)
        || element.getModifiers().contains(JavaModifier.PROTECTED);
  }
}
