package dev.segno.test.direct.twins;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** Runs the plain twin, which is the same text compiled against an {@code Expr} that is a box. */
public final class Plain {
  /** A value that has been computed already. */
  public record Expr<T>(T await) {
    public static <T> Expr<T> of(T value) {
      return new Expr<>(value);
    }

    public T await(Object labelOrClass) {
      return await;
    }
  }

  /** Does by hand what {@link Woven#numbers} does. */
  public static final class Numbers implements Iterable<Integer>, AutoCloseable {
    private final int id;
    private final int count;
    private R.Res resource;

    private Numbers(int id, int count) {
      this.id = id;
      this.count = count;
    }

    @Override
    public Iterator<Integer> iterator() {
      resource = id % 3 == 0 ? null : new R.Res(id);
      return new Iterator<>() {
        private int taken;

        @Override
        public boolean hasNext() {
          return taken < count;
        }

        @Override
        public Integer next() {
          return a(id, taken++).await();
        }
      };
    }

    @Override
    public void close() {
      if (resource != null) {
        resource.close();
      }
    }
  }

  /** One bit for each fork of this path: whether it is the second resumption. */
  private static int choices;

  /** The twin, which the weaver has not touched, loops for ever. */
  static final class Miscompiled extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private Plain() {}

  public static <T> Expr<T> a(int id, T value) {
    R.log("a" + id + " " + R.show(value));
    if (++R.awaits == R.failAt) {
      throw R.failure(id);
    } else if (R.awaits == R.exitAt && R.cancels && R.finallies > 0) {
      R.held = true;
    } else if (R.awaits == R.exitAt) {
      R.exiting = R.inFlight = true;
      throw R.sneak(new R.Exit());
    }
    return Expr.of(
        R.forksHere() && ((choices >> (2 - R.forks++)) & 1) == 1 ? R.vary(value) : value);
  }

  public static Numbers numbers(int id, int n) {
    return new Numbers(id, n & 3);
  }

  static List<String> run(R.Entry entry, int p) throws IllegalAccessException {
    R.reset();
    try {
      R.log("= " + ((Expr<?>) entry.call(p, 5)).await());
    } catch (Throwable thrown) {
      if (R.isLogFull()) {
        throw new Miscompiled();
      }
      R.log(thrown);
    }
    return R.log;
  }

  /** The log of each path through the forks, by replay. */
  static List<String> paths(R.Entry entry, int p) throws IllegalAccessException {
    List<String> all = new ArrayList<>();
    for (choices = 0; choices < 8; choices += 8 >> R.forks) {
      all.addAll(run(entry, p));
    }
    return all;
  }
}
