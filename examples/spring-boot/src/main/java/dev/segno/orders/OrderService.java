package dev.segno.orders;

import dev.segno.micrometer.MicrometerContext;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.annotation.Bean;
import org.springframework.core.task.TaskDecorator;
import org.springframework.core.task.support.ContextPropagatingTaskDecorator;
import org.springframework.scheduling.annotation.EnableAsync;

/** A small shop that takes orders over HTTP. {@code docs/spring-boot.md} walks through it. */
@SpringBootApplication
@EnableAsync
public class OrderService {
  public static void main(String[] args) {
    SpringApplication.run(OrderService.class, args);
  }

  @Bean
  TaskDecorator carryContextIntoAsyncMethods() {
    MicrometerContext.registerParameters();
    return new ContextPropagatingTaskDecorator();
  }
}
