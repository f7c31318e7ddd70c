package dev.segno.weaver;

import dev.segno.weaver.ActivationClass.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Moves the live locals and the pending operands of one site into an activation, and back. */
final class SavedState {
  private final TypeState state;
  private final Map<Integer, Field> locals = new HashMap<>();

  /** From the bottom of the stack. An operand that is known to be null needs no field. */
  private final List<Optional<Field>> operands = new ArrayList<>();

  private final boolean hasSelf;

  SavedState(ActivationClass activation, TypeState state, boolean hasSelf, IntPredicate isLive) {
    this.state = state;
    this.hasSelf = hasSelf;
    ActivationClass.Layout layout = activation.new Layout();
    for (int slot = 0; slot < state.locals().size(); slot++) {
      Object type = state.locals().get(slot);
      if (slot == 0 && hasSelf) {
        locals.put(slot, activation.self);
      } else if (isLive.test(slot) && !type.equals(Opcodes.NULL) && !type.equals(Opcodes.TOP)) {
        locals.put(slot, layout.next(TypeState.typeOf(type)));
      }
    }
    for (Object type : state.stack()) {
      operands.add(
          type.equals(Opcodes.NULL)
              ? Optional.empty()
              : Optional.of(layout.next(TypeState.typeOf(type))));
    }
  }

  /** Empties the stack into the activation that lies in {@code holder}. */
  void save(Code code, int holder) {
    for (int i = operands.size() - 1; i >= 0; i--) {
      Field field = operands.get(i).orElse(null);
      if (field == null) {
        code.op(Opcodes.POP);
      } else if (field.type().getSize() == 1) {
        code.load(holder).op(Opcodes.SWAP).add(field.put());
      } else {
        code.load(holder).op(Opcodes.DUP_X2, Opcodes.POP).add(field.put());
      }
    }
    locals.forEach((slot, field) -> code.load(holder).load(field.type(), slot).add(field.put()));
  }

  /** A dead local gets zero or null, since the method's frames and a debugger expect its type. */
  void restore(Code code, int holder) {
    for (int slot = hasSelf ? 1 : 0; slot < state.locals().size(); slot++) {
      Type type = TypeState.typeOf(state.locals().get(slot));
      if (locals.containsKey(slot)) {
        code.load(holder).add(locals.get(slot).get()).store(type, slot);
      } else if (!state.locals().get(slot).equals(Opcodes.TOP)) {
        code.pushZero(type).store(type, slot);
      }
    }
    for (Optional<Field> operand : operands) {
      operand.ifPresentOrElse(
          field -> code.load(holder).add(field.get()), () -> code.op(Opcodes.ACONST_NULL));
    }
  }
}
