/**
 * Programs, and the operators that control how they run. Start at {@link dev.segno.Expr}, which
 * describes a program and runs it.
 *
 * <pre>{@code
 * Parameter<String> user = Parameter.of("user", "nobody");
 * Expr<String> greeting = Expr.call(() -> "hello, " + user.get());
 * user.with("ann", greeting).run(); // => hello, ann
 * }</pre>
 *
 * <ul>
 *   <li>A {@link dev.segno.Parameter} holds a value, such as a request's id, for one part of a
 *       program on whichever thread that part runs.
 *   <li>A {@link dev.segno.PromptTag} sets a boundary in a program. Code inside can leave at the
 *       boundary, or take the work that is left up to it as a {@link dev.segno.Continuation}.
 *   <li>A {@link dev.segno.MarkKey} labels the unfinished calls of a program.
 *   <li>{@link dev.segno.Exceptions} has handlers that can answer an exception, so that the code
 *       which raised it goes on.
 *   <li>A {@link dev.segno.Lazy} keeps the outcome of a program that runs when it is first needed.
 * </ul>
 */
@NullMarked
package dev.segno;

import org.jspecify.annotations.NullMarked;
