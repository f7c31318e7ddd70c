package dev.segno.orders;

import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;
import org.springframework.transaction.annotation.Transactional;

/** The database, as plain methods that block. */
@Repository
class OrderStore {
  private static final Logger LOG = LoggerFactory.getLogger(OrderStore.class);

  private final JdbcClient jdbc;

  OrderStore(JdbcClient jdbc) {
    this.jdbc = jdbc;
  }

  /** Gives the units that are left. The database refuses to let the stock go below zero. */
  @Transactional
  public int place(String item) {
    LOG.info("storing the order");
    jdbc.sql("insert into orders (item) values (?)").param(item).update();
    jdbc.sql("update stock set units = units - 1 where item = ?").param(item).update();
    return jdbc.sql("select units from stock where item = ?").param(item).query(int.class).single();
  }

  public List<String> items() {
    return jdbc.sql("select item from orders order by id").query(String.class).list();
  }
}
