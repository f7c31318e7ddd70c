package dev.segno.test.support;

import dev.segno.Fn;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Runs code on other threads. */
public final class Threads {
  private Threads() {}

  /** The results of {@code count} threads, which start together and are told their number. */
  public static <T> List<T> together(int count, Fn<Integer, T> code) throws Exception {
    CyclicBarrier start = new CyclicBarrier(count);
    List<Callable<T>> tasks = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      int number = i;
      tasks.add(
          () -> {
            start.await();
            return code.apply(number);
          });
    }
    ExecutorService pool = Executors.newFixedThreadPool(count);
    try {
      List<T> results = new ArrayList<>();
      for (Future<T> result : pool.invokeAll(tasks, 1, TimeUnit.MINUTES)) {
        results.add(result.get());
      }
      return results;
    } finally {
      pool.shutdownNow();
    }
  }

  public static <T> T onAnother(Callable<T> code) throws Exception {
    return together(1, number -> code.call()).get(0);
  }
}
