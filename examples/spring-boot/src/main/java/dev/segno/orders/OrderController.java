package dev.segno.orders;

import dev.segno.Expr;
import dev.segno.Parameter;
import dev.segno.fiber.Fiber;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

/** Takes and lists orders. No thread waits for the database or the mailer on a request's behalf. */
@RestController
class OrderController {
  static final Parameter<String> CUSTOMER = Parameter.of("customer", "a guest");

  private static final Logger LOG = LoggerFactory.getLogger(OrderController.class);

  private final OrderStore store;
  private final Mailer mailer;
  private final Observed observed;
  private final Pools pools;

  record Confirmation(String receipt, int unitsLeft) {}

  OrderController(OrderStore store, Mailer mailer, Observed observed, Pools pools) {
    this.store = store;
    this.mailer = mailer;
    this.observed = observed;
    this.pools = pools;
  }

  @PostMapping("/orders")
  Expr<Confirmation> place(@RequestParam String item, @RequestParam String customer) {
    Expr<Integer> stored = Fiber.blocking(pools.jdbc, () -> store.place(item));
    int unitsLeft = observed.as("order.store", stored).await();
    String receipt = CUSTOMER.with(customer, Expr.fromStage(() -> mailer.receipt(item))).await();
    LOG.info("order placed");
    return Expr.of(new Confirmation(receipt, unitsLeft));
  }

  @GetMapping("/orders")
  Expr<List<String>> list(@RequestParam(defaultValue = "10000") long waitMillis) {
    return Fiber.timeout(Duration.ofMillis(waitMillis), Fiber.blocking(pools.jdbc, store::items));
  }

  @ExceptionHandler(TimeoutException.class)
  @ResponseStatus(HttpStatus.SERVICE_UNAVAILABLE)
  String busy() {
    return "The database is busy.";
  }

  @ExceptionHandler({DataIntegrityViolationException.class, EmptyResultDataAccessException.class})
  @ResponseStatus(HttpStatus.CONFLICT)
  String soldOut() {
    return "That item is not in stock.";
  }
}
