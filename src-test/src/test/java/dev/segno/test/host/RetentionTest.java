package dev.segno.test.host;

import static dev.segno.test.fiber.Steps.BRIEF;
import static dev.segno.test.fiber.Steps.LONG;
import static dev.segno.test.fiber.Steps.settle;
import static org.assertj.core.api.Assertions.assertThat;

import dev.segno.Continuation;
import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.Parameterization;
import dev.segno.fiber.Fiber;
import dev.segno.fiber.ThreadLocals;
import dev.segno.generator.Coroutine;
import dev.segno.generator.Generator;
import dev.segno.slf4j.Mdc;
import dev.segno.test.support.Parking;
import java.io.File;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What is no longer in use can be collected: a value, or the class loader of an application. */
@Timeout(120)
class RetentionTest {
  private WeakReference<Object> watched;

  private Object watchedValue() {
    Object value = new Object();
    watched = new WeakReference<>(value);
    return value;
  }

  private static void assertCollected(Reference<?> reference) throws InterruptedException {
    for (int tries = 0; !reference.refersTo(null); tries++) {
      assertThat(tries).as("collections that it has survived").isLessThan(30);
      Thread.sleep(tries == 0 ? 0 : 400);
      System.gc();
    }
  }

  @Test
  void aCursorDoesNotKeepTheElementThatItGaveOut() throws Exception {
    Generator<Object> values =
        Generator.of(out -> Expr.range(0, 2, i -> out.yield(watchedValue())));
    try (Generator.Cursor<Object> cursor = values.iterator()) {
      cursor.next();
      assertCollected(watched);
    }
  }

  @Test
  void norDoesACoroutine() throws Exception {
    try (Coroutine<Object, Object, Object> coroutine =
        Coroutine.of((port, first) -> port.yield(watchedValue()))) {
      coroutine.resume(null);
      assertCollected(watched);
    }
  }

  @Test
  void aWaitThatLostARaceDoesNotKeepTheWinnersValue() throws Exception {
    CompletableFuture<Object> shutdown = new CompletableFuture<>();
    Expr<Object> loser = Expr.fromStage(shutdown::minimalCompletionStage);
    Fiber.race(List.of(loser, settle().map(none -> watchedValue()))).then(Expr.unit()).run();
    assertCollected(watched);
    Reference.reachabilityFence(shutdown);
  }

  private Expr<Object> useAndThen(Expr<Object> rest) {
    Object value = watchedValue();
    Fiber.pause().await();
    assertThat(value).isNotNull();
    return rest;
  }

  private Expr<Object> inTry(Expr<Object> body) {
    try {
      return Expr.of(body.await());
    } catch (IllegalStateException failure) {
      return Expr.of(failure);
    }
  }

  @Test
  void anAwaitInATryDoesNotKeepACallThatHasEnded() throws Exception {
    Parking<Object> parking = new Parking<>();
    Continuation<Object, Object> rest = parking.run(inTry(useAndThen(parking.here())));
    assertCollected(watched);
    assertThat(rest.resume("done").run()).isEqualTo("done");
  }

  @Test
  void aBindingOutsideAnyProgramSurvivesACollection() {
    Parameter<String> user = Parameter.of("user", "nobody");
    Expr<String> collecting = Expr.exec(System::gc).map(none -> user.get());
    assertThat(user.getWith("ada", () -> collecting.run() + " " + user.get())).isEqualTo("ada ada");
  }

  /** Uses whatever leaves something on a thread, with the timer or with the cleaner. */
  public static final class Application implements Consumer<Executor> {
    static final Parameter<Object> REQUEST = Parameter.of("request", null);
    static final ThreadLocal<Object> LOCAL = new ThreadLocal<>();
    static final List<Object> KEPT = new ArrayList<>();

    @Override
    public void accept(Executor container) {
      Expr<?> work =
          Fiber.timeout(LONG, Fiber.all(List.of(Fiber.sleep(BRIEF), Expr.call(REQUEST::get))));
      Expr<?> bound = REQUEST.with(this, ThreadLocals.with(LOCAL, this, Mdc.with("k", "v", work)));
      bound.run();
      KEPT.add(bound.runAsync(Runnable::run).join());
      KEPT.add(bound.runAsync(container).join());
      KEPT.add(
          CompletableFuture.supplyAsync(REQUEST::get, Parameterization.propagating(container)));
      Generator<Object> guarded = Generator.of(out -> out.yield(this).ensuring(Expr.unit()));
      KEPT.add(guarded.toList());
      Expr<Object> unjoined = Expr.raise(new IllegalStateException("part of a test"));
      KEPT.add(Fiber.fork(unjoined).flatMap(settle()::thenReturn).run());
    }
  }

  private final ExecutorService container = Executors.newFixedThreadPool(2);

  @BeforeEach
  void startTheContainersThreads() throws InterruptedException {
    container.invokeAll(List.of(() -> 1, () -> 2));
  }

  @AfterEach
  void stopThem() {
    container.shutdown();
  }

  @SuppressWarnings("unchecked")
  private Reference<ClassLoader> deploy(Function<URL[], URLClassLoader> loaders) throws Exception {
    List<URL> path = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      if (!entry.contains("logback")) {
        path.add(new File(entry).toURI().toURL());
      }
    }
    try (URLClassLoader loader = loaders.apply(path.toArray(URL[]::new))) {
      Consumer<Executor> application =
          (Consumer<Executor>)
              loader.loadClass(Application.class.getName()).getConstructor().newInstance();
      Runnable request =
          () -> {
            ClassLoader before = Thread.currentThread().getContextClassLoader();
            Thread.currentThread().setContextClassLoader(loader);
            application.accept(container);
            Thread.currentThread().setContextClassLoader(before);
          };
      container.submit(request).get();
      return new WeakReference<>(loader);
    }
  }

  @Test
  void anApplicationThatBundlesTheLibraryCanBeUnloaded() throws Exception {
    assertCollected(deploy(path -> new URLClassLoader(path, ClassLoader.getPlatformClassLoader())));
  }

  /** The application starts the timer thread of a fresh copy, which another one keeps alive. */
  @Test
  void anApplicationThatSharesTheLibraryCanBeUnloaded() throws Exception {
    List<URLClassLoader> shared = new ArrayList<>();
    Reference<ClassLoader> application =
        deploy(
            path -> {
              shared.add(new SharedLibrary(path));
              return new URLClassLoader(path, shared.get(0));
            });
    try (URLClassLoader library = shared.get(0)) {
      Class<?> fiber = library.loadClass(Fiber.class.getName());
      Object sleep = fiber.getMethod("sleep", LONG.getClass()).invoke(null, LONG);
      CompletableFuture<?> other =
          (CompletableFuture<?>)
              library
                  .loadClass(Expr.class.getName())
                  .getMethod("runAsync", Executor.class)
                  .invoke(sleep, (Executor) Runnable::run);
      assertCollected(application);
      other.cancel(false);
    }
  }

  private static final class SharedLibrary extends URLClassLoader {
    SharedLibrary(URL[] path) {
      super(path, ClassLoader.getPlatformClassLoader());
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
      if (name.startsWith(RetentionTest.class.getName())) {
        throw new ClassNotFoundException(name);
      }
      return super.findClass(name);
    }
  }
}
