package dev.segno.durable;

import dev.segno.direct.DurableActivation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the weaver says of one {@code @Durable} method: its awaits, and their live locals. */
final class FlowTable {
  /** A live local. The JVM holds a boolean, byte, char or short as an int. */
  record Local(String name, DeclaredType type, boolean isHeldAsInt, int line) {
    /** Whether the woven code uses the value with no test for null. */
    boolean isNeverNull() {
      return name.equals("this") || name.contains("$loop") || name.startsWith("$failure");
    }

    @Nullable Object fromHeld(@Nullable Object held) {
      if (!isHeldAsInt) {
        return held;
      }
      int value = (Integer) held;
      if (type.raw() == boolean.class) {
        return value != 0;
      }
      if (type.raw() == char.class) {
        return (char) value;
      }
      return type.raw() == byte.class ? (Object) (byte) value : (Object) (short) value;
    }

    @Nullable Object toHeld(@Nullable Object value) {
      if (!isHeldAsInt) {
        return value;
      }
      if (value instanceof Boolean flag) {
        return flag ? 1 : 0;
      }
      return value instanceof Character letter ? (int) letter : ((Number) value).intValue();
    }
  }

  /** An await. {@code types} has the types of its locals by name. */
  record Site(
      int number, String label, int line, List<Local> locals, Map<String, DeclaredType> types) {
    /** In a finally block, the weaver adds to the label where the method goes on after that. */
    boolean isInFinally() {
      return label.contains("#");
    }

    boolean isStorable() {
      return !label.endsWith("#?");
    }
  }

  final String name;
  final Class<?> host;
  final DurableActivation blank;

  /**
   * By label. The copies of a finally block that have one label are alike, so one stands for all.
   */
  final Map<String, Site> sites = new LinkedHashMap<>();

  private final Map<Integer, Site> byNumber = new HashMap<>();

  FlowTable(Class<?> host, DurableActivation blank) {
    this.name = nameOf(blank);
    this.host = host;
    this.blank = blank;
    Site site = null;
    for (String line : blank.table().lines().toList()) {
      String[] fields = line.split("\t", -1);
      if (fields[0].equals("site")) {
        int number = Integer.parseInt(fields[1]);
        site =
            new Site(
                number,
                fields[2],
                Integer.parseInt(fields[3]),
                new ArrayList<>(),
                new LinkedHashMap<>());
        if (site.isStorable()) {
          sites.putIfAbsent(site.label, site);
        }
        byNumber.put(number, site);
      } else if (fields[0].equals("local")) {
        Local local = local(fields);
        site.locals.add(local);
        site.types.put(local.name, local.type);
      }
    }
  }

  static String nameOf(DurableActivation activation) {
    return activation.table().lines().findFirst().orElseThrow().split("\t", -1)[1];
  }

  private Local local(String[] fields) {
    DeclaredType declared = DeclaredType.parse(fields[2], host.getClassLoader());
    Class<?> held = DeclaredType.parse(fields[3], host.getClassLoader()).raw();
    boolean isHeldAsInt = held == int.class && declared.raw() != int.class;
    // The signature of a type variable lacks its bound, which the field has.
    if (!held.isPrimitive() && !held.isAssignableFrom(declared.raw())) {
      declared = DeclaredType.of(held);
    }
    return new Local(fields[1], declared, isHeldAsInt, Integer.parseInt(fields[4]));
  }

  Site site(int number) {
    return byNumber.get(number);
  }

  /** Names a site for a message. */
  String placeOf(Site site) {
    return "the flow '%s' at %s (%s, line %d)"
        .formatted(name, Refusal.quote(site.label), host.getName(), site.line);
  }

  /** Names a local for a message, and explains those that the source does not show. */
  static String placeOf(Local local) {
    String name = local.name;
    String what = "the local '" + name + "'";
    if (name.startsWith("$operand")) {
      what = "the operand '" + name + "' that is computed before the await";
    } else if (name.startsWith("$failure")) {
      what = "the exception '" + name + "' that waits for a finally block";
    } else if (name.endsWith("$loop")) {
      what = "the for-each loop '" + name + "'";
    }
    return "%s (%s, line %d)".formatted(what, local.type, local.line);
  }
}
