package dev.segno.term;

import com.google.errorprone.annotations.CheckReturnValue;
import dev.segno.Expr;
import dev.segno.Fn;
import dev.segno.Fn2;
import dev.segno.internal.term.compile.Compiler;
import dev.segno.internal.term.optimise.Optimizer;
import dev.segno.internal.term.runtime.JavaProcedure;
import dev.segno.internal.term.syntax.Form;
import dev.segno.internal.term.syntax.Identifier;
import dev.segno.internal.term.syntax.Printer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * An immutable lambda term: a program as data.
 *
 * <pre>{@code
 * Term add = Term.host("+", Integer.class, Integer.class, Integer::sum);
 * Term twice = Term.lambda("n", n -> add.apply(n, n));
 * twice.toString();                               // (lambda (n) (+ n n))
 * twice.apply(Term.constant(21)).compile().run(); // 42
 * }</pre>
 *
 * <p>Values are plain Java objects. Evaluation is by value and from left to right, and calls in
 * tail position take no space. {@link Operators} holds the control operators. A Java lambda that
 * binds a variable is called once, while the term is being built.
 *
 * <p>A term may have up to 10,000,000 nodes, nested to any depth. A term that is used twice counts
 * twice.
 */
@CheckReturnValue
public sealed class Term permits Variable {
  private static final long MAX_SIZE = 10_000_000;

  final Form form;
  private final long size;

  Term(Form form, List<Term> parts) {
    this(form, 1 + form.bound().size() + parts.stream().mapToLong(part -> part.size).sum());
  }

  private Term(Form form, long size) {
    if (size > MAX_SIZE) {
      throw new TermException(
          "This term would have "
              + size
              + " nodes, and the limit is "
              + MAX_SIZE
              + ". A term that is used twice counts twice: bind it to a variable with let.");
    }
    this.form = form;
    this.size = size;
  }

  /** A variable and the term that gives its value. {@link Variable#is} makes one. */
  public record Binding(Variable variable, Term value) {
    /** Refuses null. */
    public Binding {
      Objects.requireNonNull(variable, "the variable of a binding must not be null");
      Objects.requireNonNull(value, "the value of a binding must be a Term, not null");
    }
  }

  /** Any Java object, or null. Tags, keys, parameters and effects enter a term this way. */
  public static Term constant(@Nullable Object value) {
    return new Term(new Form.Constant(value), 1);
  }

  /** Runs {@code program}, in tail position, each time that the term is evaluated. */
  public static Term embed(Expr<?> program) {
    return new Term(new Form.Embed(Objects.requireNonNull(program, "program")), 1);
  }

  /** A procedure of no arguments that calls Java code. */
  public static Term host(String name, Callable<?> code) {
    return constant(JavaProcedure.of(name, code));
  }

  /** A procedure that calls Java code with its one argument, a {@code type} or null. */
  public static <A> Term host(String name, Class<A> type, Fn<? super A, ?> code) {
    return constant(JavaProcedure.of(name, type, code));
  }

  /** A procedure that calls Java code with its two arguments, each of its type or null. */
  public static <A, B> Term host(
      String name, Class<A> first, Class<B> second, Fn2<? super A, ? super B, ?> code) {
    return constant(JavaProcedure.of(name, first, second, code));
  }

  /** A procedure that calls Java code with an unmodifiable list of any number of arguments. */
  public static Term variadic(String name, Fn<? super List<@Nullable Object>, ?> code) {
    return constant(JavaProcedure.variadic(name, code));
  }

  /** A procedure of no arguments. */
  public static Term thunk(Term body) {
    return lambda(List.of(), body);
  }

  /** A procedure of one argument, which prints as {@code x}. */
  public static Term lambda(Function<? super Variable, ? extends Term> body) {
    return lambda("x", body);
  }

  /** A procedure of two arguments, which print as {@code x} and {@code y}. */
  public static Term lambda(BiFunction<? super Variable, ? super Variable, ? extends Term> body) {
    return lambda("x", "y", body);
  }

  /** A procedure of one named argument. */
  public static Term lambda(String name, Function<? super Variable, ? extends Term> body) {
    Variable parameter = Variable.named(name);
    return lambda(List.of(parameter), body.apply(parameter));
  }

  /** A procedure of two named arguments. */
  public static Term lambda(
      String first,
      String second,
      BiFunction<? super Variable, ? super Variable, ? extends Term> body) {
    List<Variable> parameters = List.of(Variable.named(first), Variable.named(second));
    return lambda(parameters, body.apply(parameters.get(0), parameters.get(1)));
  }

  /** A procedure of any number of explicit variables. */
  public static Term lambda(List<Variable> parameters, Term body) {
    List<Term> parts = parts("lambda", body);
    return new Term(new Form.Lambda(distinct("lambda", parameters), body.form), parts);
  }

  /** Binds a fresh variable to {@code value}, which is not in tail position. */
  public static Term let(String name, Term value, Function<? super Variable, ? extends Term> body) {
    Variable variable = Variable.named(name);
    return let(List.of(variable.is(value)), body.apply(variable));
  }

  /** Evaluates the values in order, and then binds all the variables for {@code body}. */
  public static Term let(List<Binding> bindings, Term body) {
    return binder(false, bindings, body);
  }

  /** Binds a fresh variable for both {@code value} and {@code body}. */
  public static Term letrec(
      String name,
      Function<? super Variable, ? extends Term> value,
      Function<? super Variable, ? extends Term> body) {
    Variable variable = Variable.named(name);
    return letrec(List.of(variable.is(value.apply(variable))), body.apply(variable));
  }

  /**
   * Binds the variables for the values and the body, and assigns each in turn, as Scheme's {@code
   * letrec*} does. Using one before its turn raises {@link TermException}.
   */
  public static Term letrec(List<Binding> bindings, Term body) {
    return binder(true, bindings, body);
  }

  /** Evaluates {@code no} if {@code test} gives {@code false}, and {@code yes} for all else. */
  public static Term ifElse(Term test, Term yes, Term no) {
    List<Term> parts = parts("ifElse", test, yes, no);
    return new Term(new Form.If(test.form, yes.form, no.form), parts);
  }

  /** Evaluates the steps in order, and gives the value of the last, or null if there is none. */
  public static Term begin(Term... steps) {
    List<Term> parts = parts("begin", steps);
    return parts.isEmpty() ? constant(null) : new Term(new Form.Begin(forms(parts)), parts);
  }

  /**
   * Marks the current frame, and evaluates {@code body} in tail position. The value of {@code key}
   * must be a {@link dev.segno.MarkKey}.
   */
  public static Term withMark(Term key, Term value, Term body) {
    List<Term> parts = parts("withMark", key, value, body);
    return new Term(new Form.WithMark(key.form, value.form, body.form), parts);
  }

  /** Evaluates this term, then the operands, and makes the call. */
  public final Term apply(Term... operands) {
    List<Term> parts = new ArrayList<>(List.of(this));
    parts.addAll(parts("apply", operands));
    return new Term(new Form.Apply(forms(parts)), parts);
  }

  /** The same term, whose errors name {@code position}: a file and line of your own, say. */
  public final Term at(String position) {
    Objects.requireNonNull(position, "position");
    return new Term(new Form.Located(position, form), size + 1);
  }

  /**
   * A term that behaves the same in every continuation, without the marks, bindings and branches
   * that nothing can observe.
   *
   * @throws TermException if a variable is unbound
   */
  public final Term optimize() {
    return new Term(Optimizer.optimize(form), size);
  }

  /**
   * Resolves the variables, and gives a program that evaluates this term in tail position.
   *
   * @throws TermException if a variable is unbound
   */
  public final Expr<@Nullable Object> compile() {
    return Compiler.compile(form);
  }

  /** The term as an indented s-expression. Variables that share a name are numbered. */
  @Override
  public final String toString() {
    return Printer.print(form);
  }

  private static Term binder(boolean recursive, List<Binding> bindings, Term body) {
    String keyword = recursive ? "letrec" : "let";
    List<Term> values = bindings.stream().map(Binding::value).toList();
    List<Term> parts = new ArrayList<>(values);
    parts.addAll(parts(keyword, body));
    List<Identifier> bound = distinct(keyword, bindings.stream().map(Binding::variable).toList());
    return new Term(new Form.Let(recursive, bound, forms(values), body.form), parts);
  }

  static List<Term> parts(String builder, Term... parts) {
    if (Arrays.asList(parts).contains(null)) {
      throw new NullPointerException(
          builder + " was given null where a Term is due. For the value, use Term.constant(null).");
    }
    return List.of(parts);
  }

  private static List<Form> forms(List<Term> terms) {
    return terms.stream().map(term -> term.form).toList();
  }

  private static List<Identifier> distinct(String keyword, List<Variable> variables) {
    Set<Variable> seen = new HashSet<>();
    for (Variable variable : variables) {
      if (!seen.add(variable)) {
        throw new TermException(
            "One " + keyword + " binds " + variable + " twice. Use a fresh Variable for each.");
      }
    }
    return variables.stream().map(variable -> variable.identifier).toList();
  }
}
