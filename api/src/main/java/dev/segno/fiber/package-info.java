/**
 * Concurrency. A {@link dev.segno.fiber.Fiber} is a program that runs alongside others, and holds
 * no thread while it waits. Start at that class, which also has timeouts and cancellation.
 *
 * <pre>{@code
 * Channel<String> mail = Channel.bounded(1);
 * Fiber.fork(mail.send("hello")).then(mail.receive()).run(); // => Optional[hello]
 * }</pre>
 *
 * <p>Fibers pass values through a {@link dev.segno.fiber.Channel}, and take turns with a {@link
 * dev.segno.fiber.Mutex} or a {@link dev.segno.fiber.Semaphore}. {@link dev.segno.fiber.Retry}
 * repeats a program that fails, and {@link dev.segno.fiber.VirtualTime} lets a test skip the
 * waiting.
 */
@NullMarked
package dev.segno.fiber;

import org.jspecify.annotations.NullMarked;
