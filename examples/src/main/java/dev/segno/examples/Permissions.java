package dev.segno.examples;

import dev.segno.Expr;
import dev.segno.MarkKey;
import dev.segno.MarkSet;
import java.util.Optional;
import java.util.Set;

/** Stack inspection: an action needs the permission of every caller, up to one that vouches. */
public final class Permissions {
  private record Principal(String name, Set<String> permissions) {}

  private static final Principal APP = new Principal("app", Set.of("read", "write"));
  private static final Principal PLUGIN = new Principal("plugin", Set.of("read"));

  private static final MarkKey<Principal> CALLER = MarkKey.named("caller");
  private static final MarkKey<String> VOUCHED = MarkKey.named("vouched");

  private Permissions() {}

  /** Awaiting keeps the frame: in a tail call, a callee's mark would replace its caller's. */
  private static <T> Expr<T> as(Principal principal, Expr<T> body) {
    return CALLER.with(principal, Expr.defer(() -> Expr.of(body.await())));
  }

  /** Both marks go on one frame, so a principal can vouch only for what it may do itself. */
  private static <T> Expr<T> vouching(Principal principal, String permission, Expr<T> body) {
    return Expr.defer(() -> Expr.of(VOUCHED.with(permission, as(principal, body)).await()));
  }

  private static Expr<String> attempt(String permission) {
    for (MarkSet.Frame frame : MarkSet.current().await().frames(CALLER, VOUCHED)) {
      Principal caller = frame.get(CALLER).orElseThrow();
      if (!caller.permissions().contains(permission)) {
        return Expr.of("denied, " + caller.name() + " may not " + permission);
      }
      if (frame.get(VOUCHED).equals(Optional.of(permission))) {
        return Expr.of("allowed, " + caller.name() + " vouches");
      }
    }
    return Expr.of("allowed");
  }

  private static void show(String story, Expr<String> call) {
    System.out.println(story + ": " + as(APP, call).run());
  }

  public static void main(String[] args) {
    Expr<String> write = attempt("write");
    show("app writes", write);
    show("plugin reads", as(PLUGIN, attempt("read")));
    show("plugin writes", as(PLUGIN, write));
    show("plugin has app write", as(PLUGIN, as(APP, write)));
    show("plugin calls app's logger", as(PLUGIN, vouching(APP, "write", write)));
    show("plugin vouches for itself", vouching(PLUGIN, "write", write));
  }
}
