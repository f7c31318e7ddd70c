package dev.segno.test.runner;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.function.BooleanSupplier;
import javax.sql.DataSource;

/** A pool whose connections fail on demand, before their statement runs or after its commit. */
final class FaultyPool {
  private FaultyPool() {}

  static DataSource of(DataSource pool, BooleanSupplier failsBefore, BooleanSupplier failsAfter) {
    return proxy(
        DataSource.class,
        (self, method, arguments) -> {
          failIf(failsBefore.getAsBoolean());
          Object result = forward(pool, method, arguments);
          return result instanceof Connection connection ? faulty(connection, failsAfter) : result;
        });
  }

  private static Connection faulty(Connection connection, BooleanSupplier failsAfter) {
    return proxy(
        Connection.class,
        (self, method, arguments) -> {
          Object result = forward(connection, method, arguments);
          failIf(method.getName().equals("close") && failsAfter.getAsBoolean());
          return result;
        });
  }

  private static void failIf(boolean fails) throws SQLException {
    if (fails) {
      throw new SQLException("the connection broke", "08006");
    }
  }

  private static <T> T proxy(Class<T> type, InvocationHandler handler) {
    return type.cast(
        Proxy.newProxyInstance(FaultyPool.class.getClassLoader(), new Class<?>[] {type}, handler));
  }

  private static Object forward(Object target, Method method, Object[] arguments) throws Throwable {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException failure) {
      throw failure.getCause();
    }
  }
}
