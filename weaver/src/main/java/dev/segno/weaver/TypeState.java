package dev.segno.weaver;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FrameNode;

/**
 * The verifier's types just before an instruction, written as in a {@link FrameNode}. The locals
 * have one entry a slot, and the stack has one entry a value.
 */
record TypeState(List<Object> locals, List<Object> stack) {
  static TypeState of(FrameNode frame) {
    List<Object> slots = new ArrayList<>();
    for (Object type : frame.local) {
      slots.add(type);
      if (isWide(type)) {
        slots.add(Opcodes.TOP);
      }
    }
    return new TypeState(slots, frame.stack);
  }

  /** The type that holds a value of this verifier's type. */
  static Type typeOf(Object type) {
    if (type instanceof String name) {
      return Type.getObjectType(name);
    } else if (type.equals(Opcodes.INTEGER)) {
      return Type.INT_TYPE;
    } else if (type.equals(Opcodes.LONG)) {
      return Type.LONG_TYPE;
    } else if (type.equals(Opcodes.FLOAT)) {
      return Type.FLOAT_TYPE;
    } else if (type.equals(Opcodes.DOUBLE)) {
      return Type.DOUBLE_TYPE;
    }
    return Type.getObjectType(Library.OBJECT);
  }

  TypeState withStack(List<Object> values) {
    return new TypeState(locals, values);
  }

  TypeState popped() {
    return withStack(stack.subList(0, stack.size() - 1));
  }

  TypeState pushed(Object type) {
    return withStack(Stream.concat(stack.stream(), Stream.of(type)).toList());
  }

  Object top() {
    return stack.get(stack.size() - 1);
  }

  /** Whether a slot is in scope and assigned. */
  boolean hasLocal(int slot) {
    return !local(slot).equals(Opcodes.TOP);
  }

  Object local(int slot) {
    return slot < locals.size() ? locals.get(slot) : Opcodes.TOP;
  }

  FrameNode toFrame() {
    List<Object> local = values(locals);
    return new FrameNode(
        Opcodes.F_NEW, local.size(), local.toArray(), stack.size(), stack.toArray());
  }

  /** Drops the second slot of each long and double. */
  static List<Object> values(List<Object> slots) {
    List<Object> values = new ArrayList<>();
    for (int slot = 0; slot < slots.size(); slot += isWide(slots.get(slot)) ? 2 : 1) {
      values.add(slots.get(slot));
    }
    return values;
  }

  private static boolean isWide(Object type) {
    return type.equals(Opcodes.LONG) || type.equals(Opcodes.DOUBLE);
  }
}
