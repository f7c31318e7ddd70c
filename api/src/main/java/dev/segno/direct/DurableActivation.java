package dev.segno.direct;

import dev.segno.generator.Generator;
import dev.segno.internal.stored.StoredLoop;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * What the activation of a {@code @Durable} method adds, so that a pause can be stored by name and
 * rebuilt in another JVM. The weaver implements this interface, and programs have no use for it.
 *
 * <p>The class that declares such methods gets a synthetic {@code static DurableActivation[]
 * segno$durable()}, which gives one blank activation for each. The resource {@code
 * META-INF/segno/flows/NAME} has a line with the binary name of each class that declares the flow
 * NAME, or once did.
 */
public interface DurableActivation {
  /**
   * Describes the method, in lines whose fields are separated by tabs. A reader skips lines of
   * other kinds, and further fields.
   *
   * <pre>
   * flow   NAME
   * site   NUMBER  LABEL  LINE
   * local  NAME  DECLARED  HELD  LINE
   * </pre>
   *
   * <p>Each await has a {@code site} line, which is followed by a {@code local} line for each value
   * that is live there. DECLARED is the generic signature of the variable, or else its descriptor.
   * HELD is the descriptor of the field that keeps the value.
   *
   * @return the same constant for every activation of the method
   */
  String table();

  /**
   * Tells where this activation waits.
   *
   * @return the NUMBER of a site in the table
   */
  int site();

  /**
   * Reads the live values.
   *
   * @return one element for each local of this site, in the table's order, boxed as its HELD type
   */
  @Nullable Object[] locals();

  /**
   * Makes a new activation wait at a site, as one step of the machine. The try statements around
   * the site count as entered. None of the method's code runs.
   *
   * @param site the NUMBER of a site in the table
   * @param locals what {@link #locals} would give there
   * @param pending the {@code Expr} whose value the await is to receive
   * @param machine the running machine
   * @return the result that the machine goes on with
   */
  Object suspendAt(int site, @Nullable Object[] locals, Object pending, Object machine);

  /**
   * Starts a for-each loop that has an await in its body.
   *
   * @param items what the loop goes over
   * @return for a {@code Collection}, a storable cursor over a copy; or else what {@link
   *     Loops#start} gives
   */
  static Iterator<?> iterate(Iterable<?> items) {
    return items instanceof Generator ? Loops.start(items) : StoredLoop.over(items);
  }
}
