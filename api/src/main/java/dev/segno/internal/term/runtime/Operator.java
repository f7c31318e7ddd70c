package dev.segno.internal.term.runtime;

import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.MarkKey;
import dev.segno.PromptTag;
import dev.segno.core.lambda.Ribs;
import dev.segno.internal.term.syntax.Site;
import org.jspecify.annotations.Nullable;

/** A procedure that goes on with an {@code Expr}: each control operator is the API's own. */
public final class Operator extends Builtin {
  private final Fn<Call, Expr<?>> definition;

  public Operator(String name, int fewest, int most, Fn<Call, Expr<?>> definition) {
    super(name, fewest, most);
    this.definition = definition;
  }

  @Override
  Object invoke(Site site, @Nullable Object[] rib) throws Exception {
    return definition.apply(new Call(site, rib));
  }

  /** The arguments of one call, counted from 0. Reading one checks its type. */
  public final class Call {
    private final Site site;
    private final @Nullable Object[] rib;

    private Call(Site site, @Nullable Object[] rib) {
      this.site = site;
      this.rib = rib;
    }

    public int count() {
      return rib.length - Ribs.FIRST;
    }

    public @Nullable Object value(int index) {
      return rib[Ribs.FIRST + index];
    }

    /** An argument of a class, with whatever type arguments the operator needs. */
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Terms are untyped.
    public <T> T get(int index, Class<? super T> type) {
      Object value = value(index);
      if (!type.isInstance(value)) {
        throw misfit(site, index, value, type);
      }
      return (T) value;
    }

    public PromptTag<Object> tag(int index) {
      return get(index, PromptTag.class);
    }

    public MarkKey<Object> key(int index) {
      return get(index, MarkKey.class);
    }

    /** A class of exceptions. */
    public Class<? extends Throwable> failureType(int index) {
      if (value(index) instanceof Class<?> type && Throwable.class.isAssignableFrom(type)) {
        return type.asSubclass(Throwable.class);
      }
      throw misfit(site, index, value(index), "the Class of a Throwable");
    }

    /** A program that calls a procedure of no arguments. */
    public Expr<Object> thunk(int index) {
      return Calls.later(site, procedure(index), new Object[Ribs.FIRST]);
    }

    /** A procedure of one argument. */
    public <A> Fn<A, Expr<Object>> unary(int index) {
      Object callee = procedure(index);
      Site place = site; // Capturing this call instead would hold on to its other arguments.
      return a -> Calls.later(place, callee, new Object[] {null, a});
    }

    /** A procedure of two arguments. */
    public <A, B> Fn2<A, B, Expr<Object>> binary(int index) {
      Object callee = procedure(index);
      Site place = site;
      return (a, b) -> Calls.later(place, callee, new Object[] {null, a, b});
    }

    private Object procedure(int index) {
      Object callee = value(index);
      if (!Calls.isProcedure(callee)) {
        throw misfit(site, index, callee, "a procedure");
      }
      return callee;
    }
  }
}
