package dev.segno.test.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;

/** Segno's compiled classes, and the layers into which they fall. */
final class Product {
  static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(location -> !location.contains("/dev/segno/test/"))
          .importPackages("dev.segno");

  static final DescribedPredicate<JavaClass> CORE = resideInAPackage("dev.segno.core..");
  static final DescribedPredicate<JavaClass> WEAVER = resideInAPackage("dev.segno.weaver..");
  static final DescribedPredicate<JavaClass> EXAMPLES = resideInAPackage("dev.segno.examples..");
  static final DescribedPredicate<JavaClass> EXTRAS =
      resideInAnyPackage("dev.segno.durable..", "dev.segno.micrometer..");
  static final DescribedPredicate<JavaClass> API =
      resideInAPackage("dev.segno..")
          .and(not(CORE.or(WEAVER).or(EXAMPLES).or(EXTRAS)))
          .as("are in api");
  static final DescribedPredicate<JavaClass> INTERNAL =
      resideInAnyPackage("dev.segno.core..", "dev.segno.internal..");

  private Product() {}
}
