package trial;

import dev.segno.Expr;
import lombok.SneakyThrows;
import lombok.Value;

@Value
public class Greeter {
  String name;

  @SneakyThrows
  Expr<String> greet() {
    Thread.sleep(1);
    String greeting = Expr.call(() -> "hello, ").await();
    return Expr.call(() -> greeting + getName());
  }

  public static void main(String[] args) {
    System.out.println(new Greeter("Lombok").greet().run());
  }
}
