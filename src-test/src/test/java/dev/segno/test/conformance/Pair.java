package dev.segno.test.conformance;

/** A pair. Not a record, because {@code equals} stands for {@code eq?}. */
public final class Pair {
  private final Object car;
  private final Object cdr;

  /** Makes a fresh pair. */
  public Pair(Object car, Object cdr) {
    this.car = car;
    this.cdr = cdr;
  }

  /** The first part. */
  public Object car() {
    return car;
  }

  /** The second part. */
  public Object cdr() {
    return cdr;
  }

  @Override
  public String toString() {
    return Data.print(this);
  }
}
