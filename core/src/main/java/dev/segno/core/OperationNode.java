package dev.segno.core;

import org.jspecify.annotations.Nullable;

/** An operation with its operand. Its users copy the two, so the JIT need never allocate it. */
public class OperationNode extends Reducible {
  public final Operation operation;
  public final @Nullable Object operand;

  protected OperationNode(Operation operation, @Nullable Object operand) {
    this.operation = operation;
    this.operand = operand;
  }

  @Override
  public final @Nullable Object reduce(Machine machine) throws Exception {
    return operation.apply(machine, operand);
  }

  @Override
  public final Kind kind() {
    return operation.kind(operand);
  }

  @Override
  public final @Nullable Object code() {
    return operation.code(operand);
  }
}
