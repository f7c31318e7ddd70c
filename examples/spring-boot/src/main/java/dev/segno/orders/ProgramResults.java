package dev.segno.orders;

import dev.segno.Expr;
import dev.segno.micrometer.MicrometerContext;
import dev.segno.slf4j.Mdc;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.core.MethodParameter;
import org.springframework.stereotype.Component;
import org.springframework.web.context.request.NativeWebRequest;
import org.springframework.web.context.request.async.DeferredResult;
import org.springframework.web.context.request.async.WebAsyncUtils;
import org.springframework.web.method.support.AsyncHandlerMethodReturnValueHandler;
import org.springframework.web.method.support.HandlerMethodReturnValueHandler;
import org.springframework.web.method.support.ModelAndViewContainer;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** Lets a controller return a program, which then runs with the context of its request. */
@Component
class ProgramResults implements AsyncHandlerMethodReturnValueHandler, WebMvcConfigurer {
  private final Pools pools;

  ProgramResults(Pools pools) {
    this.pools = pools;
  }

  @Override
  public void handleReturnValue(
      Object value, MethodParameter type, ModelAndViewContainer model, NativeWebRequest request)
      throws Exception {
    DeferredResult<Object> response = new DeferredResult<>();
    WebAsyncUtils.getAsyncManager(request).startDeferredResultProcessing(response, model);
    Expr<?> program = Mdc.carry(MicrometerContext.carry((Expr<?>) value));
    CompletableFuture<?> running = program.runAsync(pools.fibers);
    response.onCompletion(() -> running.cancel(false));
    CompletableFuture<?> unused =
        running.handle(
            (result, failure) ->
                failure == null ? response.setResult(result) : response.setErrorResult(failure));
  }

  @Override
  public boolean supportsReturnType(MethodParameter type) {
    return Expr.class.isAssignableFrom(type.getParameterType());
  }

  @Override
  public boolean isAsyncReturnValue(Object value, MethodParameter type) {
    return value instanceof Expr;
  }

  @Override
  public void addReturnValueHandlers(List<HandlerMethodReturnValueHandler> handlers) {
    handlers.add(this);
  }
}
