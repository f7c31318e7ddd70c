package dev.segno.orders;

import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.scheduling.annotation.Async;
import org.springframework.stereotype.Service;

/** Work that Spring runs on threads of its own. It writes the receipt, and sends no real mail. */
@Service
class Mailer {
  private static final Logger LOG = LoggerFactory.getLogger(Mailer.class);

  @Async
  public CompletableFuture<String> receipt(String item) {
    LOG.info("writing the receipt");
    return CompletableFuture.completedFuture(item + " for " + OrderController.CUSTOMER.get());
  }
}
