package dev.segno.core.lambda;

import dev.segno.core.Frame;
import dev.segno.core.Machine;
import org.jspecify.annotations.Nullable;

/** The body of a {@link Code.Bind}, waiting for its value. */
public final class BodyFrame extends Frame {
  public final Code body;
  public final @Nullable Object[] env;

  BodyFrame(Frame next, Code body, @Nullable Object[] env) {
    super(next);
    this.body = body;
    this.env = env;
  }

  @Override
  public @Nullable Object resume(Machine machine, @Nullable Object value) throws Exception {
    return Evaluation.run(machine, body, new Object[] {env, value});
  }

  @Override
  public Object code() {
    return body;
  }
}
