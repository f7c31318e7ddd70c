package dev.segno.direct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Has a method woven even if it never calls {@code await()}, so that its body runs each time its
 * {@code Expr} runs, and not when the method is called.
 *
 * <pre>
 * &#64;Direct
 * static Expr&lt;Void&gt; greet(String name) {
 *   System.out.println("Hello, " + name);   // printed by run(), not by greet("Ann")
 *   return Expr.unit();
 * }
 * </pre>
 *
 * <p>Without this annotation, deleting the last {@code await()} of a method makes its body run at
 * the call. On a class, it covers each method that the class itself declares and that returns an
 * {@code Expr}; it does not cover lambdas, nested classes or subclasses. On a method that returns
 * anything else, it fails the build.
 */
@Documented
@Retention(RetentionPolicy.CLASS)
@Target({ElementType.METHOD, ElementType.TYPE})
public @interface Direct {}
