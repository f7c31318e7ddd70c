package dev.segno.direct;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Lets {@code segno-durable} store the pauses of a method, and resume them in another process.
 *
 * <pre>
 * &#64;Durable("expense")
 * static Expr&lt;String&gt; expense(String approver) {
 *   boolean agreed = APPROVE.perform(approver).await();
 *   return Expr.of(agreed ? "paid" : "refused");
 * }
 * </pre>
 *
 * <p>The method must return an {@code Expr}, and its class must be compiled with {@code -g}. It is
 * woven even if it never calls {@code await()}. A pause is named by what it awaits and the variable
 * that it assigns, here {@code agreed=APPROVE}. Two pauses with one name fail the build until one
 * has a label: {@code await("second approval")}.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Durable {
  /**
   * Names the method in stored flows, so that the method itself can be renamed or moved.
   *
   * @return a name that no other durable method of the application has
   */
  String value();
}
