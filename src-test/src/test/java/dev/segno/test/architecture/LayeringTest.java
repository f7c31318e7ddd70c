package dev.segno.test.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static dev.segno.test.architecture.Product.API;
import static dev.segno.test.architecture.Product.CLASSES;
import static dev.segno.test.architecture.Product.CORE;
import static dev.segno.test.architecture.Product.EXAMPLES;
import static dev.segno.test.architecture.Product.INTERNAL;
import static dev.segno.test.architecture.Product.WEAVER;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import java.util.Set;
import org.junit.jupiter.api.Test;

class LayeringTest {
  private static final DescribedPredicate<JavaClass> JDK_OR_ANNOTATIONS =
      resideInAnyPackage(
          "java..", "org.jspecify.annotations", "com.google.errorprone.annotations..");

  @Test
  void coreUsesTheJdkAlone() {
    classes()
        .that(CORE)
        .should()
        .onlyDependOnClassesThat(CORE.or(JDK_OR_ANNOTATIONS))
        .check(CLASSES);
  }

  @Test
  void apiAddsOnlyCoreAndSlf4j() {
    classes()
        .that(API)
        .should()
        .onlyDependOnClassesThat(
            API.or(CORE).or(JDK_OR_ANNOTATIONS).or(resideInAPackage("org.slf4j..")))
        .check(CLASSES);
  }

  @Test
  void weaverUsesAsmAndTheBuildToolsButNotTheLibrary() {
    classes()
        .that(WEAVER)
        .should()
        .onlyDependOnClassesThat(
            WEAVER
                .or(JDK_OR_ANNOTATIONS)
                .or(resideInAPackage("org.objectweb.asm.."))
                .or(resideInAnyPackage("org.apache.maven..", "org.codehaus.plexus.util.xml"))
                .or(resideInAnyPackage("javax..", "com.sun.source..")))
        .check(CLASSES);
  }

  @Test
  void examplesUseOnlyWhatIsExported() {
    classes()
        .that(INTERNAL.or(WEAVER))
        .should()
        .onlyHaveDependentClassesThat(DescribedPredicate.not(EXAMPLES))
        .check(CLASSES);
  }

  @Test
  void theLibraryUsesNoReflectionOrAgent() {
    noClasses()
        .that(CORE.or(API))
        .should()
        .dependOnClassesThat(resideInAnyPackage("java.lang.reflect..", "java.lang.instrument.."))
        .check(CLASSES);
  }

  @Test
  void nothingLoadsAClassByName() {
    Set<String> loading = Set.of("forName", "loadClass", "defineClass", "findClass");
    noClasses()
        .that(CORE.or(API).or(WEAVER))
        .should()
        .callMethodWhere(
            describe(
                "a class is loaded",
                call ->
                    call.getTargetOwner().getPackageName().startsWith("java.lang")
                        && loading.contains(call.getName())))
        .check(CLASSES);
  }
}
