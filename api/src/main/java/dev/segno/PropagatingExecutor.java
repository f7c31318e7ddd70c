package dev.segno;

import dev.segno.internal.run.Run;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** {@link Parameterization#propagating}. Futures are the delegate's own, and behave as its do. */
final class PropagatingExecutor implements ExecutorService, AutoCloseable {
  private final ExecutorService delegate;

  PropagatingExecutor(ExecutorService delegate) {
    this.delegate = delegate;
  }

  /** The view of an executor that is not a service. */
  record Plain(Executor delegate) implements Executor {
    @Override
    public void execute(Runnable task) {
      delegate.execute(new Wrapped(task));
    }

    @Override
    public String toString() {
      return "propagating(" + delegate + ")";
    }
  }

  /** A task with its submitter's bindings, which can be told from other tasks and unwrapped. */
  private static final class Wrapped implements Runnable {
    private final Runnable task;
    private final Runnable bound;

    Wrapped(Runnable task) {
      this.task = task;
      this.bound = Parameterization.current().wrapRunnable(task);
    }

    @Override
    public void run() {
      bound.run();
    }

    @Override
    public String toString() {
      return task.toString();
    }
  }

  private static <T> List<Callable<T>> wrapAll(Collection<? extends Callable<T>> tasks) {
    Parameterization bindings = Parameterization.current();
    return tasks.stream().map(bindings::wrapCallable).toList();
  }

  @Override
  public void execute(Runnable task) {
    delegate.execute(new Wrapped(task));
  }

  @Override
  public <T> Future<T> submit(Callable<T> task) {
    return delegate.submit(Parameterization.current().wrapCallable(task));
  }

  @Override
  public <T> Future<T> submit(Runnable task, T result) {
    return delegate.submit(Parameterization.current().wrapRunnable(task), result);
  }

  @Override
  public Future<?> submit(Runnable task) {
    return delegate.submit(Parameterization.current().wrapRunnable(task));
  }

  @Override
  public <T> List<Future<T>> invokeAll(Collection<? extends Callable<T>> tasks)
      throws InterruptedException {
    return delegate.invokeAll(wrapAll(tasks));
  }

  @Override
  public <T> List<Future<T>> invokeAll(
      Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
      throws InterruptedException {
    return delegate.invokeAll(wrapAll(tasks), timeout, unit);
  }

  @Override
  public <T> T invokeAny(Collection<? extends Callable<T>> tasks)
      throws InterruptedException, ExecutionException {
    return delegate.invokeAny(wrapAll(tasks));
  }

  @Override
  public <T> T invokeAny(Collection<? extends Callable<T>> tasks, long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    return delegate.invokeAny(wrapAll(tasks), timeout, unit);
  }

  @Override
  public void shutdown() {
    delegate.shutdown();
  }

  @Override
  public List<Runnable> shutdownNow() {
    List<Runnable> unstarted = new ArrayList<>(delegate.shutdownNow());
    unstarted.replaceAll(task -> task instanceof Wrapped wrapped ? wrapped.task : task);
    return unstarted;
  }

  @Override
  public boolean isShutdown() {
    return delegate.isShutdown();
  }

  @Override
  public boolean isTerminated() {
    return delegate.isTerminated();
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
    return delegate.awaitTermination(timeout, unit);
  }

  /** From Java 19 on, every executor service has a close of its own, which may do nothing. */
  @Override
  public void close() {
    if (!(delegate instanceof AutoCloseable closeable)) {
      delegate.shutdown();
      return;
    }
    try {
      closeable.close();
    } catch (Exception failure) {
      throw Run.unchecked(failure);
    }
  }

  @Override
  public String toString() {
    return "propagating(" + delegate + ")";
  }
}
