package dev.segno.internal.term.runtime;

import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.core.Node;
import dev.segno.core.lambda.Code;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.syntax.Site;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** A Java function as a procedure. A call that names it directly needs no frame. */
public abstract class JavaProcedure extends Builtin {
  private JavaProcedure(String name, int fewest, int most, Object function) {
    super(name, fewest, most);
    Objects.requireNonNull(function, "the code of a host function must not be null");
  }

  public static JavaProcedure of(String name, Callable<?> function) {
    return new JavaProcedure(name, 0, 0, function) {
      @Override
      @Nullable Object compute(Site site, @Nullable Object[] rib) throws Exception {
        return function.call();
      }
    };
  }

  public static <A> JavaProcedure of(String name, Class<A> type, Fn<? super A, ?> function) {
    requireReference(type);
    return new JavaProcedure(name, 1, 1, function) {
      @Override
      @Nullable Object compute(Site site, @Nullable Object[] rib) throws Exception {
        return function.apply(check(site, 0, type, rib[Ribs.FIRST]));
      }

      @Override
      public Code callOn(List<Code> operands, Site site) {
        Code only = operands.get(0);
        return new Code.HostCall() {
          @Override
          protected @Nullable Object value(@Nullable Object[] env) throws Exception {
            return function.apply(check(site, 0, type, operand(only, env)));
          }
        };
      }
    };
  }

  public static <A, B> JavaProcedure of(
      String name, Class<A> first, Class<B> second, Fn2<? super A, ? super B, ?> function) {
    requireReference(first);
    requireReference(second);
    return new JavaProcedure(name, 2, 2, function) {
      @Override
      @Nullable Object compute(Site site, @Nullable Object[] rib) throws Exception {
        return function.apply(
            check(site, 0, first, rib[Ribs.FIRST]), check(site, 1, second, rib[Ribs.FIRST + 1]));
      }

      @Override
      public Code callOn(List<Code> operands, Site site) {
        Code left = operands.get(0);
        Code right = operands.get(1);
        if (right instanceof Code.Constant constant) { // As in (- n 1), which most loops have.
          Object b = constant.value;
          return new Code.HostCall() {
            @Override
            protected @Nullable Object value(@Nullable Object[] env) throws Exception {
              return function.apply(
                  check(site, 0, first, operand(left, env)), check(site, 1, second, b));
            }
          };
        }
        return new Code.HostCall() {
          @Override
          protected @Nullable Object value(@Nullable Object[] env) throws Exception {
            Object a = operand(left, env);
            Object b = operand(right, env);
            return function.apply(check(site, 0, first, a), check(site, 1, second, b));
          }
        };
      }
    };
  }

  public static JavaProcedure variadic(
      String name, Fn<? super List<@Nullable Object>, ?> function) {
    return new JavaProcedure(name, 0, Integer.MAX_VALUE, function) {
      @Override
      @Nullable Object compute(Site site, @Nullable Object[] rib) throws Exception {
        return function.apply(
            Collections.unmodifiableList(Arrays.asList(rib).subList(Ribs.FIRST, rib.length)));
      }
    };
  }

  /** The function's value for the arguments in {@code rib}. */
  abstract @Nullable Object compute(Site site, @Nullable Object[] rib) throws Exception;

  /** Direct code that calls this function. One or two arguments are passed without a rib. */
  public Code callOn(List<Code> operands, Site site) {
    Code[] codes = operands.toArray(new Code[0]);
    return new Code.HostCall() {
      @Override
      protected @Nullable Object value(@Nullable Object[] env) throws Exception {
        return compute(site, rib(Ribs.EMPTY, codes, env));
      }
    };
  }

  @Override
  final @Nullable Object invoke(Site site, @Nullable Object[] rib) throws Exception {
    return Node.result(compute(site, rib));
  }

  @SuppressWarnings("unchecked") // Just checked; Class.cast would check again.
  final <A> @Nullable A check(Site site, int index, Class<A> type, @Nullable Object value) {
    if (value != null && value.getClass() != type) {
      requireInstance(site, index, type, value);
    }
    return (A) value;
  }

  private void requireInstance(Site site, int index, Class<?> type, Object value) {
    if (!type.isInstance(value)) {
      throw misfit(site, index, value, type);
    }
  }

  private static void requireReference(Class<?> type) {
    if (type.isPrimitive()) {
      throw new IllegalArgumentException(
          "A term's values are objects, so none is a " + type + ". Name its wrapper class.");
    }
  }
}
