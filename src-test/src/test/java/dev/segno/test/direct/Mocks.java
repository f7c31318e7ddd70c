package dev.segno.test.direct;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.mockingDetails;
import static org.mockito.Mockito.spy;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import dev.segno.Expr;

/** The checks of {@link OtherToolsTest} that use Mockito. */
final class Mocks {
  static class Cart {
    Expr<Integer> total() {
      return Expr.of(Expr.of(1).await() + 1);
    }
  }

  interface Till {
    default Expr<Integer> total() {
      return Expr.of(Expr.of(2).await() + 1);
    }
  }

  private Mocks() {}

  public static void main(String[] args) {
    mocksAndSpiesSeeOnlyTheMethodsOfTheSource();
    stubbingAndVerifyingInAProgramAreNotForgottenAwaits();
  }

  private static void mocksAndSpiesSeeOnlyTheMethodsOfTheSource() {
    Cart cart = mock(Cart.class);
    when(cart.total()).thenCallRealMethod();
    assertThat(cart.total().run()).isEqualTo(2);

    Till till = mock(Till.class);
    when(till.total()).thenCallRealMethod();
    assertThat(till.total().run()).isEqualTo(3);

    Cart spied = spy(new Cart());
    assertThat(spied.total().run()).isEqualTo(2);
    assertThat(mockingDetails(spied).getInvocations())
        .map(call -> call.getMethod().getName())
        .containsExactly("total");
  }

  private static void stubbingAndVerifyingInAProgramAreNotForgottenAwaits() {
    Cart cart = mock(Cart.class);
    Expr<Integer> program =
        Expr.defer(
            () -> {
              doReturn(Expr.of(5)).when(cart).total();
              int total = cart.total().await();
              verify(cart).total();
              return Expr.of(total);
            });
    assertThat(program.run()).isEqualTo(5);
  }
}
