package dev.segno.internal.control;

import dev.segno.ContinuationViolation;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.core.Delimiter;
import dev.segno.core.Exit;
import dev.segno.core.Machine;
import dev.segno.core.Node;
import dev.segno.core.Slice;
import dev.segno.core.Step;
import dev.segno.internal.expr.Casts;
import dev.segno.internal.expr.DeferExpr;
import dev.segno.internal.support.NamedKey;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** One acquisition by {@code bracket}: released once, and in one running continuation at a time. */
public final class Resource extends Delimiter {
  private enum Status {
    IN_USE,
    SUSPENDED,
    RELEASED
  }

  private final AtomicReference<Status> status = new AtomicReference<>(Status.IN_USE);
  private final Node release;

  private Resource(Node release) {
    super(EXTENT | CLEANUP | RESOURCE);
    this.release = release;
  }

  public static <T extends @Nullable Object> Expr<T> bracket(
      Expr<?> acquire,
      Fn<@Nullable Object, @Nullable Object> body,
      Fn<@Nullable Object, @Nullable Object> release) {
    return Shield.block(
        Node.Kind.ACQUISITION,
        Casts.node(acquire, "acquire"),
        (machine, resource) -> {
          enter(
              machine, DeferExpr.calling(() -> release.apply(resource), "The release of bracket"));
          // The resource has its guard, so the body is a step like any other.
          return new Step(
              running -> Casts.returned(body.apply(resource), "The body of using or bracket"));
        });
  }

  /** Guards something that has just been acquired, until the code that runs next is left. */
  public static void enter(Machine machine, Node release) {
    machine.enter(new Resource(release));
  }

  /** Takes every resource of {@code slice} into use, or none. */
  static void claimAll(Slice slice, NamedKey origin) {
    if (!slice.has(RESOURCE)) {
      return;
    }
    List<Delimiter> holders = Slice.delimiters(slice.outermost, RESOURCE);
    for (int taken = 0; taken < holders.size(); taken++) {
      if (holders.get(taken) instanceof Resource resource
          && !resource.status.compareAndSet(Status.SUSPENDED, Status.IN_USE)) {
        holders.subList(0, taken).stream()
            .filter(Resource.class::isInstance)
            .forEach(Delimiter::suspended);
        throw resource.refusal(origin);
      }
    }
  }

  /** Refuses to enter the pieces from {@code first} inward if they hold a released resource. */
  public static void refuseReleased(Slice.@Nullable Piece first, NamedKey origin) {
    for (Slice.Piece piece = first; piece != null; piece = piece.inner()) {
      if (piece.delimiter() instanceof Resource resource && !resource.holdsResource()) {
        throw resource.refusal(origin);
      }
    }
  }

  private ContinuationViolation refusal(NamedKey origin) {
    return PublicTypes.violation(
        origin,
        "Cannot enter the continuation of "
            + origin
            + ": a resource that it holds "
            + (holdsResource() ? "is in use by another run of it" : "has been released")
            + ". Move using or bracket outside the prompt or handler, or after the capture.");
  }

  @Override
  public void suspended() {
    status.compareAndSet(Status.IN_USE, Status.SUSPENDED);
  }

  @Override
  public boolean holdsResource() {
    return status.get() != Status.RELEASED;
  }

  @Override
  public @Nullable Object onReturn(Machine machine, @Nullable Object value) {
    return markReleased() ? Cleanup.runThenReturn(machine, release, value) : Node.result(value);
  }

  @Override
  public @Nullable Node onExit(Exit exit) {
    return markReleased() ? release : null;
  }

  private boolean markReleased() {
    return status.getAndSet(Status.RELEASED) != Status.RELEASED;
  }
}
