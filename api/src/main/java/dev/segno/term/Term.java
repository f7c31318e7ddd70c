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
 * A program as data: an immutable syntax tree that can be printed, optimised and compiled.
 *
 * <pre>{@code
 * Term add = Term.host("+", Integer.class, Integer.class, Integer::sum);
 * Term twice = Term.lambda("n", n -> add.apply(n, n));
 * twice.toString(); // => (lambda (n) (+ n n))
 * twice.apply(Term.constant(21)).compile().run(); // => 42
 * }</pre>
 *
 * <p>The values of a term are plain Java objects. A call evaluates its procedure and then its
 * arguments, from left to right. A call that is the last thing its caller does is in <em>tail
 * position</em>, and takes no space. {@link Operators} holds the control operators. A Java lambda
 * that binds a variable is called once, while the term is being built.
 *
 * <p>A term may have up to 10,000,000 nodes, nested to any depth, and a term that is used twice
 * counts twice. Every method that builds a term throws {@link TermException} past that limit, and
 * {@link NullPointerException} for null where a term is due.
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

  /**
   * A variable and the term that gives its value, for a {@code let} or {@code letrec}. {@link
   * Variable#is} makes a binding.
   *
   * @param variable the variable to bind
   * @param value the term that gives the variable's value
   */
  public record Binding(Variable variable, Term value) {
    /**
     * Pairs a variable with a term.
     *
     * @param variable the variable to bind
     * @param value the term that gives the variable's value
     * @throws NullPointerException if either is null
     */
    public Binding {
      Objects.requireNonNull(variable, "the variable of a binding must not be null");
      Objects.requireNonNull(value, "the value of a binding must be a Term, not null");
    }
  }

  /**
   * Makes a term that gives a Java object. Tags, keys, parameters and effects enter a term this
   * way.
   *
   * @param value any object, or null
   * @return a term that gives {@code value}
   */
  public static Term constant(@Nullable Object value) {
    return new Term(new Form.Constant(value), 1);
  }

  /**
   * Makes a term that runs an {@link Expr}, in tail position, each time the term is evaluated.
   *
   * @param program the program to run
   * @return a term that gives and raises what {@code program} does
   */
  public static Term embed(Expr<?> program) {
    return new Term(new Form.Embed(Objects.requireNonNull(program, "program")), 1);
  }

  /**
   * Makes a procedure of no arguments from Java code.
   *
   * @param name the name to print
   * @param code runs at each call; what it throws is raised in the term
   * @return a term that gives the procedure; a call with arguments raises {@link TermException}
   */
  public static Term host(String name, Callable<?> code) {
    return constant(JavaProcedure.of(name, code));
  }

  /**
   * Makes a procedure of one argument from Java code.
   *
   * @param <A> the type of the argument
   * @param name the name to print
   * @param type the class that the argument must have, unless it is null
   * @param code runs at each call; what it throws is raised in the term
   * @return a term that gives the procedure; a call with a wrong number or type of arguments raises
   *     {@link TermException}
   */
  public static <A> Term host(String name, Class<A> type, Fn<? super A, ?> code) {
    return constant(JavaProcedure.of(name, type, code));
  }

  /**
   * Makes a procedure of two arguments from Java code.
   *
   * @param <A> the type of the first argument
   * @param <B> the type of the second argument
   * @param name the name to print
   * @param first the class that the first argument must have, unless it is null
   * @param second the class that the second argument must have, unless it is null
   * @param code runs at each call; what it throws is raised in the term
   * @return a term that gives the procedure; a call with a wrong number or type of arguments raises
   *     {@link TermException}
   */
  public static <A, B> Term host(
      String name, Class<A> first, Class<B> second, Fn2<? super A, ? super B, ?> code) {
    return constant(JavaProcedure.of(name, first, second, code));
  }

  /**
   * Makes a procedure of any number of arguments from Java code.
   *
   * @param name the name to print
   * @param code gets the arguments as an unmodifiable list; what it throws is raised in the term
   * @return a term that gives the procedure
   */
  public static Term variadic(String name, Fn<? super List<@Nullable Object>, ?> code) {
    return constant(JavaProcedure.variadic(name, code));
  }

  /**
   * Makes a procedure of no arguments, which is called a thunk. The {@link Operators} take the code
   * that they run as thunks.
   *
   * @param body the term to evaluate at each call
   * @return a term that gives the procedure; a call with arguments raises {@link TermException}
   */
  public static Term thunk(Term body) {
    return lambda(List.of(), body);
  }

  /**
   * Makes a procedure of one argument, which prints as {@code x}.
   *
   * @param body builds the procedure's body from the variable of the argument
   * @return a term that gives the procedure; a call with another number of arguments raises {@link
   *     TermException}
   */
  public static Term lambda(Function<? super Variable, ? extends Term> body) {
    return lambda("x", body);
  }

  /**
   * Makes a procedure of two arguments, which print as {@code x} and {@code y}.
   *
   * @param body builds the procedure's body from the variables of the arguments
   * @return a term that gives the procedure; a call with another number of arguments raises {@link
   *     TermException}
   */
  public static Term lambda(BiFunction<? super Variable, ? super Variable, ? extends Term> body) {
    return lambda("x", "y", body);
  }

  /**
   * Makes a procedure of one named argument.
   *
   * @param name the name to print for the argument
   * @param body builds the procedure's body from the variable of the argument
   * @return a term that gives the procedure; a call with another number of arguments raises {@link
   *     TermException}
   */
  public static Term lambda(String name, Function<? super Variable, ? extends Term> body) {
    Variable parameter = Variable.named(name);
    return lambda(List.of(parameter), body.apply(parameter));
  }

  /**
   * Makes a procedure of two named arguments.
   *
   * @param first the name to print for the first argument
   * @param second the name to print for the second argument
   * @param body builds the procedure's body from the variables of the arguments
   * @return a term that gives the procedure; a call with another number of arguments raises {@link
   *     TermException}
   */
  public static Term lambda(
      String first,
      String second,
      BiFunction<? super Variable, ? super Variable, ? extends Term> body) {
    List<Variable> parameters = List.of(Variable.named(first), Variable.named(second));
    return lambda(parameters, body.apply(parameters.get(0), parameters.get(1)));
  }

  /**
   * Makes a procedure from explicit variables, as a translator of another syntax needs.
   *
   * @param parameters one variable for each argument
   * @param body the term to evaluate at each call
   * @return a term that gives the procedure; a call with another number of arguments raises {@link
   *     TermException}
   * @throws TermException if a variable is listed twice
   */
  public static Term lambda(List<Variable> parameters, Term body) {
    List<Term> parts = parts("lambda", body);
    return new Term(new Form.Lambda(distinct("lambda", parameters), body.form), parts);
  }

  /**
   * Evaluates a term, and binds a new variable to its value for a body.
   *
   * @param name the name to print for the variable
   * @param value gives the variable's value, and is not in tail position
   * @param body builds the body from the variable
   * @return a term that gives the body's value
   */
  public static Term let(String name, Term value, Function<? super Variable, ? extends Term> body) {
    Variable variable = Variable.named(name);
    return let(List.of(variable.is(value)), body.apply(variable));
  }

  /**
   * Evaluates several terms in order, and then binds a variable to each value for a body.
   *
   * @param bindings the variables with their terms; those terms do not see the new bindings
   * @param body the term to evaluate with the variables bound
   * @return a term that gives the body's value
   * @throws TermException if a variable is listed twice
   */
  public static Term let(List<Binding> bindings, Term body) {
    return binder(false, bindings, body);
  }

  /**
   * Binds a new variable that its own value may refer to, as a recursive procedure does.
   *
   * @param name the name to print for the variable
   * @param value builds the variable's value from the variable
   * @param body builds the body from the variable
   * @return a term that gives the body's value; reading the variable before it has its value raises
   *     {@link TermException}
   */
  public static Term letrec(
      String name,
      Function<? super Variable, ? extends Term> value,
      Function<? super Variable, ? extends Term> body) {
    Variable variable = Variable.named(name);
    return letrec(List.of(variable.is(value.apply(variable))), body.apply(variable));
  }

  /**
   * Binds several variables whose values may refer to each other. The values are evaluated and
   * assigned one after another.
   *
   * @param bindings the variables with their terms; those terms see all the new bindings
   * @param body the term to evaluate with the variables bound
   * @return a term that gives the body's value; reading a variable before it has its value raises
   *     {@link TermException}
   * @throws TermException if a variable is listed twice
   */
  public static Term letrec(List<Binding> bindings, Term body) {
    return binder(true, bindings, body);
  }

  /**
   * Makes a choice between two terms. Only {@code Boolean.FALSE} counts as false; null and every
   * other value count as true.
   *
   * @param test the term to evaluate first
   * @param yes is evaluated unless the test gives false
   * @param no is evaluated if the test gives false
   * @return a term that gives the value of the chosen branch
   */
  public static Term ifElse(Term test, Term yes, Term no) {
    List<Term> parts = parts("ifElse", test, yes, no);
    return new Term(new Form.If(test.form, yes.form, no.form), parts);
  }

  /**
   * Makes a sequence of terms.
   *
   * @param steps the terms to evaluate in order
   * @return a term that gives the value of the last step, or null if there is none
   */
  public static Term begin(Term... steps) {
    List<Term> parts = parts("begin", steps);
    return parts.isEmpty() ? constant(null) : new Term(new Form.Begin(forms(parts)), parts);
  }

  /**
   * Attaches a value to the current call while a body runs. Code inside the body reads such a mark
   * with {@link Operators#FIRST_MARK}. A call has one mark for each key, so a mark that is set in
   * tail position replaces the mark before it.
   *
   * @param key gives a {@link dev.segno.MarkKey}
   * @param value gives the value to attach
   * @param body is evaluated in tail position
   * @return a term that gives the body's value, and raises {@link TermException} if the key is not
   *     a {@code MarkKey}
   */
  public static Term withMark(Term key, Term value, Term body) {
    List<Term> parts = parts("withMark", key, value, body);
    return new Term(new Form.WithMark(key.form, value.form, body.form), parts);
  }

  /**
   * Makes a call. The call evaluates this term, then the operands from left to right, and passes
   * their values to the procedure that this term gave.
   *
   * @param operands the terms that give the arguments
   * @return a term that gives the procedure's result; it raises {@link TermException} if this term
   *     gives nothing that can be called, or if the arguments do not fit
   */
  public final Term apply(Term... operands) {
    List<Term> parts = new ArrayList<>(List.of(this));
    parts.addAll(parts("apply", operands));
    return new Term(new Form.Apply(forms(parts)), parts);
  }

  /**
   * Gives this term a position, which the errors inside the term will name.
   *
   * @param position a place in your own source, such as {@code rules:7}
   * @return a term that behaves and prints as this term does
   */
  public final Term at(String position) {
    Objects.requireNonNull(position, "position");
    return new Term(new Form.Located(position, form), size + 1);
  }

  /**
   * Removes the marks, bindings and branches that nothing can observe.
   *
   * @return a term that behaves as this term does, wherever it runs
   * @throws TermException if this term has an unbound variable
   */
  public final Term optimize() {
    return new Term(Optimizer.optimize(form), size);
  }

  /**
   * Turns this term into a program, which can be run any number of times.
   *
   * @return a program that evaluates this term in tail position; it raises what the term raises,
   *     and {@link TermException} for a mistake such as a wrong number of arguments
   * @throws TermException if this term has an unbound variable
   */
  public final Expr<@Nullable Object> compile() {
    return Compiler.compile(form);
  }

  /**
   * Prints this term in the parenthesised notation of Scheme, such as {@code (+ n 1)}.
   *
   * @return the indented text, in which variables that share a name are numbered
   */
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
