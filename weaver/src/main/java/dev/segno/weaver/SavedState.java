package dev.segno.weaver;

import dev.segno.weaver.ActivationClass.Field;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Moves the live locals and the pending operands of one site into an activation, and back. On the
 * way back it copies the {@link HiddenObjects}, so that the activation can be resumed again.
 */
final class SavedState {
  final int slots;

  private final TypeState state;
  private final ActivationClass activation;
  private final HiddenObjects.Positions hidden;

  /** By position: the slots, and then the operands. A value that is known to be null has none. */
  private final SortedMap<Integer, Field> fields = new TreeMap<>();

  /** The one field for all the positions of a hidden array, by the instruction that made it. */
  private final SortedMap<Integer, Field> arrays = new TreeMap<>();

  SavedState(
      ActivationClass activation,
      TypeState state,
      IntPredicate isLive,
      HiddenObjects.Positions hidden) {
    this.state = state;
    this.slots = state.locals().size();
    this.activation = activation;
    this.hidden = hidden;
    ActivationClass.Layout layout = activation.new Layout();
    for (int position = 0; position < slots + state.stack().size(); position++) {
      Object type =
          position < slots ? state.locals().get(position) : state.stack().get(position - slots);
      if (position == 0 && activation.hasSelf) {
        fields.put(position, activation.self);
      } else if (hidden.iterators().contains(position)) {
        fields.put(position, layout.next(Type.getObjectType(Library.ITERATOR)));
      } else if (hidden.arrays().containsKey(position)) {
        int origin = hidden.arrays().get(position);
        arrays.computeIfAbsent(origin, first -> layout.next(TypeState.typeOf(type)));
        fields.put(position, arrays.get(origin));
      } else if ((position >= slots || isLive.test(position))
          && !type.equals(Opcodes.NULL)
          && !type.equals(Opcodes.TOP)) {
        Type held = TypeState.typeOf(type);
        fields.put(
            position, isConstant(position) ? layout.ofConstant(position, held) : layout.next(held));
      }
    }
  }

  /** Each field once, by the first position that it serves. */
  SortedMap<Integer, Field> fields() {
    SortedMap<Integer, Field> distinct = new TreeMap<>();
    fields.forEach(
        (position, field) -> {
          if (!distinct.containsValue(field)) {
            distinct.put(position, field);
          }
        });
    return distinct;
  }

  private boolean isConstant(int position) {
    return position < slots && activation.isConstant(position, state.local(position));
  }

  /** Pushes the constants that an activation is made with. One that is dead here is left out. */
  Code pushConstants(Code code) {
    activation
        .constants()
        .forEach(
            (slot, field) -> {
              if (field.equals(fields.get(slot))) {
                code.load(field.type(), slot);
              } else {
                code.pushZero(field.type());
              }
            });
    return code;
  }

  /**
   * Empties the stack, and stores the other locals, into the activation that lies in {@code
   * holder}.
   */
  void saveChanging(Code code, int holder) {
    for (int height = state.stack().size() - 1; height >= 0; height--) {
      Field field = fields.get(slots + height);
      if (field == null) {
        code.op(Opcodes.POP);
      } else if (field.type().getSize() == 1) {
        code.load(holder).op(Opcodes.SWAP).add(field.put());
      } else {
        code.load(holder).op(Opcodes.DUP_X2, Opcodes.POP).add(field.put());
      }
    }
    fields
        .headMap(slots)
        .forEach(
            (slot, field) -> {
              if (isConstant(slot)) {
                return;
              }
              code.load(holder).load(field.type(), slot);
              if (hidden.iterators().contains(slot)) {
                code.add(Library.keepIterator());
              }
              code.add(field.put());
            });
  }

  /**
   * Fills the locals and the stack from the activation that lies in {@code holder}, and uses the
   * slots from {@code firstFree}. A dead local gets zero or null, since frames and debuggers expect
   * its type. The constants are there already, since the activation passes them as arguments.
   */
  void restore(Code code, int holder, int firstFree) {
    Map<Field, Integer> copies = new HashMap<>();
    for (Field array : arrays.values()) {
      copies.put(array, firstFree + copies.size());
      String type = array.type().getInternalName();
      code.load(holder).add(array.get());
      code.add(
          new MethodInsnNode(Opcodes.INVOKEVIRTUAL, type, "clone", "()" + Library.OBJECT_TYPE));
      code.add(new TypeInsnNode(Opcodes.CHECKCAST, type)).store(copies.get(array));
    }
    for (int slot = activation.hasSelf ? 1 : 0; slot < slots; slot++) {
      Object type = state.locals().get(slot);
      if (!type.equals(Opcodes.TOP) && !isConstant(slot)) {
        push(code, slot, TypeState.typeOf(type), holder, copies);
        code.store(TypeState.typeOf(type), slot);
      }
    }
    for (int height = 0; height < state.stack().size(); height++) {
      push(code, slots + height, TypeState.typeOf(state.stack().get(height)), holder, copies);
    }
  }

  private void push(Code code, int position, Type type, int holder, Map<Field, Integer> copies) {
    Field field = fields.get(position);
    if (field == null) {
      code.pushZero(type);
    } else if (copies.containsKey(field)) {
      code.load(copies.get(field));
    } else {
      code.load(holder).add(field.get());
      if (hidden.iterators().contains(position)) {
        code.add(Library.copyIterator());
      }
    }
  }
}
