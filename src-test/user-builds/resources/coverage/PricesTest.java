package trial;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class PricesTest {
  @Test
  void someLinesAndBranchesRun() {
    assertEquals(7, new Prices().total(List.of("tea", "milk"), false).run());
    assertEquals("cheap", Prices.label("tea").run());
  }
}
