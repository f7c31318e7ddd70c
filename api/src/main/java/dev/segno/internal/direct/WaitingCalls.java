package dev.segno.internal.direct;

import dev.segno.core.Delimiter;
import dev.segno.core.Frame;
import dev.segno.internal.call.CallFrame;
import org.jspecify.annotations.Nullable;

/** All that stored flows know of how a woven call lies in a continuation. */
public final class WaitingCalls {
  /**
   * A call that waits at an await.
   *
   * @param activation the object of the woven class that holds its locals
   * @param below the first frame that is not the call's own
   * @param isExiting whether it is running a cleanup for an abort, a jump or a cancellation
   */
  public record Call(
      Object activation, StackTraceElement location, Frame below, boolean isExiting) {}

  private WaitingCalls() {}

  /** The call whose innermost frame this is, if any. */
  public static @Nullable Call at(Frame frame) {
    return frame instanceof CallFrame woven
        ? new Call(woven, woven.traceElement(), frame.next, false)
        : TrySite.callAt(frame);
  }

  /** Whether this delimiter is a part of the call that lies just inside it. */
  public static boolean isPartOfCall(Delimiter delimiter) {
    return TrySite.isGuard(delimiter);
  }

  /**
   * What the delimiters of two awaits have in common if they lie in the same entry into their
   * method's outermost try statement with a cleanup; or null if this delimiter is no such one. An
   * exit whose {@code firstEntered} is one of them runs only the cleanups that they do not share.
   */
  public static @Nullable Object outermostTryOf(Delimiter delimiter) {
    return TrySite.outermostTryOf(delimiter);
  }
}
