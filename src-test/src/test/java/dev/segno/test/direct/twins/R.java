package dev.segno.test.direct.twins;

import dev.segno.Action;
import java.io.IOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * The log, the heap and the plan of one run, which both twins use. Its name is short because random
 * methods spell it everywhere.
 */
public final class R {
  /** A random method. */
  public interface Entry {
    Object call(int p, long q);
  }

  public enum Suit {
    CLUB,
    HEART,
    SPADE,
    DIAMOND
  }

  public record Pair(Object left, long right) {
    public Pair {
      log("Pair " + right);
    }

    @Override
    public Object left() {
      log("left");
      return left;
    }

    @Override
    public String toString() {
      return cut("(" + left + " " + right + ")");
    }
  }

  public static class Cell {
    public final long held;

    public Cell(long held) {
      this.held = held;
      log("Cell " + held);
    }

    @Override
    public String toString() {
      return "Cell" + held;
    }
  }

  public static final class Red extends RuntimeException {
    private static final long serialVersionUID = 1;

    Red(String message) {
      super(message);
    }
  }

  public static final class Blue extends RuntimeException {
    private static final long serialVersionUID = 1;

    Blue(String message) {
      super(message);
    }
  }

  /** An abort, a discard or a cancellation, in the plain twin. */
  static final class Exit extends Throwable {
    private static final long serialVersionUID = 1;
  }

  public static final class Res implements AutoCloseable {
    private final int id;

    public Res(int id) {
      this.id = id;
      open++;
      log("open " + id);
    }

    @Override
    public void close() {
      open--;
      log("close " + id);
      if (id % 5 == 0) {
        noVerdict |= exiting;
        throw new Blue("close " + id);
      }
    }
  }

  // The plan: which await fails, which one exits and how, and which ones are resumed twice.
  static int failAt;
  static int exitAt;
  static int forkEvery;
  static boolean cancels;

  /** Whether the weaver has said that it cannot tell where some catch (Throwable) block ends. */
  static boolean isWarned;

  public static Heap heap;
  static List<String> log = new ArrayList<>();
  static int awaits;
  static int forks;
  static int open;
  private static List<Object> arrays;

  /** An error that shows the woven class to be invalid, which a random method may have caught. */
  static Throwable broken;

  // The plain twin's model of an exit.
  static boolean exiting;
  static boolean inFlight;
  static int finallies;

  /** Whether a cancellation came inside a finally block, and how long the log was at its end. */
  static boolean held;

  static int heldUntil;

  /** Whether the run did something that the plain twin cannot model. */
  static boolean noVerdict;

  private R() {}

  static void reset() throws IllegalAccessException {
    log = new ArrayList<>();
    arrays = new ArrayList<>();
    heap = new Heap();
    for (Field field : Heap.class.getFields()) {
      if (Modifier.isStatic(field.getModifiers())) {
        field.set(null, zero(field.getType()));
      }
    }
    awaits = forks = open = finallies = 0;
    heldUntil = -1;
    exiting = inFlight = noVerdict = held = false;
  }

  /** Resumptions share the heap, so the handler puts it back for the second one. */
  static Action save() throws IllegalAccessException {
    int[] counts = {log.size(), awaits, forks, open};
    List<Object> copies = arrays.stream().map(R::copy).toList();
    Map<Field, Object> fields = new HashMap<>();
    for (Field field : Heap.class.getFields()) {
      fields.put(field, field.get(heap));
    }
    return () -> {
      log.subList(counts[0], log.size()).clear();
      arrays.subList(copies.size(), arrays.size()).clear();
      awaits = counts[1];
      forks = counts[2];
      open = counts[3];
      for (int i = 0; i < copies.size(); i++) {
        System.arraycopy(copies.get(i), 0, arrays.get(i), 0, 2);
      }
      for (Map.Entry<Field, Object> field : fields.entrySet()) {
        field.getKey().set(heap, field.getValue());
      }
    };
  }

  private static Object zero(Class<?> type) {
    return Array.get(Array.newInstance(type, 1), 0);
  }

  private static Object copy(Object array) {
    Object copy = Array.newInstance(array.getClass().getComponentType(), 2);
    System.arraycopy(array, 0, copy, 0, 2);
    return copy;
  }

  /** Moves an array to the heap. It spoils the original, which no other resumption may share. */
  @SuppressWarnings("unchecked")
  public static <A> A own(A array) {
    Object copy = copy(array);
    Array.set(array, 0, zero(array.getClass().getComponentType()));
    arrays.add(copy);
    return (A) copy;
  }

  public static List<Integer> upTo(int n) {
    return new ArrayList<>(List.of(0, 1).subList(0, 1 + (n & 1)));
  }

  /** Every loop of a unit is short, so only a fault of a compiler or the weaver fills the log. */
  static boolean isLogFull() {
    return log.size() >= 1_000_000;
  }

  public static void log(Object value) {
    if (isLogFull()) {
      throw new AssertionError("The method does not end");
    }
    log.add(show(value));
  }

  static String show(Object value) {
    if (value instanceof Throwable thrown) {
      return showThrown(thrown);
    } else if (value instanceof Iterator<?>) {
      return "iterator"; // Eclipse's compiler can mix up a loop's hidden local with a variable.
    } else if (value != null && value.getClass().isArray()) {
      return "[" + Array.get(value, 0) + " " + Array.get(value, 1) + "]";
    }
    return cut(String.valueOf(value));
  }

  private static String showThrown(Throwable thrown) {
    if (!(thrown instanceof Exception || thrown instanceof Error)) {
      return "exit";
    } else if (thrown instanceof VerifyError || thrown instanceof ClassFormatError) {
      broken = thrown;
    }
    StringBuilder text = new StringBuilder(thrown.getClass().getSimpleName());
    text.append(thrown instanceof Red || thrown instanceof Blue ? thrown.getMessage() : "");
    for (Throwable other : thrown.getSuppressed()) {
      if (forkEvery == 0 && other instanceof Blue) {
        text.append('+').append(show(other));
      }
    }
    return text.toString();
  }

  public static String cut(String text) {
    return text.length() > 40 ? "#" + text.hashCode() : text;
  }

  public static boolean id(boolean value) {
    return value;
  }

  public static Heap heap(int n) {
    return n % 23 == 22 ? null : heap;
  }

  public static Res open(int id) {
    return id % 7 == 3 ? null : new Res(id);
  }

  public static <T> T last(Object first, Object second, T third) {
    log(first);
    log(second);
    return third;
  }

  /** Spoils its array too. */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
  public static <T> T lastOfAll(Object... all) {
    T third = (T) last(all[0], all[1], all[2]);
    Arrays.fill(all, "spoilt");
    return third;
  }

  public static <T> T apply(int n, IntFunction<T> function) {
    return function.apply(n);
  }

  public static RuntimeException failure(int n) {
    throw sneak(thrown(n));
  }

  static Throwable thrown(int n) {
    return switch (n & 3) {
      case 0 -> new Red("" + n);
      case 1 -> new Blue("" + n);
      case 2 -> new IOException();
      default -> new AssertionError();
    };
  }

  @SuppressWarnings("unchecked")
  public static <X extends Throwable> RuntimeException sneak(Throwable thrown) throws X {
    throw (X) thrown;
  }

  public static RuntimeException again(Throwable thrown) {
    throw sneak(thrown);
  }

  static boolean forksHere() {
    return forkEvery > 0 && awaits % forkEvery == 0 && forks < 3;
  }

  /** The value for the second resumption. */
  @SuppressWarnings("unchecked")
  static <T> T vary(T value) {
    Object other = value;
    if (other instanceof Integer number) {
      other = number + 1;
    } else if (other instanceof Long number) {
      other = number + 1;
    } else if (other instanceof Double number) {
      other = number + 1;
    } else if (other instanceof Boolean truth) {
      other = !truth;
    } else if (other instanceof String text) {
      other = text + "'";
    }
    return (T) other;
  }

  /**
   * The plain twin enters a finally or catch (Throwable) block. Gives whether an exit is passing.
   */
  public static boolean enter(boolean isFinally) {
    finallies += isFinally ? 1 : 0;
    boolean isPassing = inFlight;
    inFlight = false;
    noVerdict |= isPassing && !isFinally && isWarned;
    return isPassing;
  }

  public static void escapes(Throwable thrown) {
    noVerdict |= exiting && !(thrown instanceof Exit);
  }

  public static void leave(boolean isPassing, boolean isFinally) {
    if (isFinally && --finallies == 0 && held && heldUntil < 0) {
      heldUntil = log.size();
    }
    if (isPassing) {
      inFlight = true;
      throw sneak(new Exit());
    }
  }
}
