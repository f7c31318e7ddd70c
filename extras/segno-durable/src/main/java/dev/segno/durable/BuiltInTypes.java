package dev.segno.durable;

import static dev.segno.durable.Codec.Kind.IMMUTABLE;
import static dev.segno.durable.Codec.Kind.MUTABLE;
import static dev.segno.durable.Codec.leaf;

import dev.segno.Expr;
import dev.segno.internal.stored.Internals;
import dev.segno.internal.stored.StoredLoop;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Month;
import java.time.OffsetDateTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Currency;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The types that need no registration. Their names are part of the format. All start in lower case,
 * and no registered name does, so a later release can add more.
 */
final class BuiltInTypes {
  private static final Map<String, Codec> BY_NAME = new HashMap<>();
  private static final Map<Class<?>, Codec> BY_CLASS = new HashMap<>();

  static {
    addLeaves();
    addHolders();
    CollectionCodecs.addTo(BuiltInTypes::add);
    FailureCodecs.builtIn().forEach(BuiltInTypes::add);
  }

  private BuiltInTypes() {}

  static @Nullable Codec named(String name) {
    return BY_NAME.get(name);
  }

  static @Nullable Codec of(Class<?> type) {
    boolean isEntry =
        type == CopiedEntry.class
            || (type.getClassLoader() == null && Map.Entry.class.isAssignableFrom(type));
    return isEntry ? BY_NAME.get("entry") : BY_CLASS.get(type);
  }

  static List<Class<?>> classes() {
    return BY_NAME.values().stream().<Class<?>>map(Codec::type).toList();
  }

  private static void add(Codec codec) {
    add(codec, List.of(codec.type()));
  }

  private static void add(Codec codec, List<Class<?>> classes) {
    BY_NAME.put(codec.name(), codec);
    classes.forEach(type -> BY_CLASS.put(type, codec));
  }

  private static void addLeaves() {
    add(leaf("long", Long.class, Long::valueOf));
    add(leaf("short", Short.class, Short::valueOf));
    add(leaf("byte", Byte.class, Byte::valueOf));
    add(leaf("char", Character.class, BuiltInTypes::onlyCharacter));
    add(leaf("float", Float.class, Float::valueOf));
    add(leaf("double", Double.class, Double::valueOf));
    add(leaf("bigInteger", BigInteger.class, BigInteger::new));
    add(leaf("bigDecimal", BigDecimal.class, BigDecimal::new));
    add(leaf("uuid", UUID.class, UUID::fromString));
    add(leaf("uri", URI.class, URI::create));
    add(leaf("currency", Currency.class, Currency::getInstance));
    add(leaf("instant", Instant.class, Instant::parse));
    add(leaf("duration", Duration.class, Duration::parse));
    add(leaf("period", Period.class, Period::parse));
    add(leaf("localDate", LocalDate.class, LocalDate::parse));
    add(leaf("localTime", LocalTime.class, LocalTime::parse));
    add(leaf("localDateTime", LocalDateTime.class, LocalDateTime::parse));
    add(leaf("offsetDateTime", OffsetDateTime.class, OffsetDateTime::parse));
    add(leaf("zonedDateTime", ZonedDateTime.class, ZonedDateTime::parse));
    add(leaf("yearMonth", YearMonth.class, BuiltInTypes::yearMonth));
    add(leaf("month", Month.class, Month::valueOf));
    add(leaf("dayOfWeek", DayOfWeek.class, DayOfWeek::valueOf));
    add(
        leaf("zoneId", ZoneId.class, ZoneId::of),
        List.of(ZoneId.class, ZoneOffset.class, ZoneId.of("UTC").getClass()));
  }

  private static Character onlyCharacter(String text) {
    if (text.length() != 1) {
      throw new IllegalArgumentException();
    }
    return text.charAt(0);
  }

  /** {@code YearMonth} prints a year above 9999 without the sign that its parser demands. */
  private static YearMonth yearMonth(String text) {
    return YearMonth.parse(text.indexOf('-') > 4 ? "+" + text : text);
  }

  private static void addHolders() {
    add(
        mutable(
            "stringBuilder",
            StringBuilder.class,
            String.class,
            Object::toString,
            StringBuilder::new));
    add(
        mutable(
            "atomicInteger",
            AtomicInteger.class,
            Integer.class,
            AtomicInteger::get,
            AtomicInteger::new));
    add(mutable("atomicLong", AtomicLong.class, Long.class, AtomicLong::get, AtomicLong::new));
    add(
        mutable(
            "atomicBoolean",
            AtomicBoolean.class,
            Boolean.class,
            AtomicBoolean::get,
            AtomicBoolean::new));
    add(
        mutable(
            "bytes",
            byte[].class,
            String.class,
            Base64.getEncoder()::encodeToString,
            Base64.getDecoder()::decode));
    add(
        new Codec(
            "atomicReference",
            AtomicReference.class,
            MUTABLE,
            (value, out) -> out.write(((AtomicReference<?>) value).get()),
            (content, in) -> {
              AtomicReference<@Nullable Object> holder = in.created(new AtomicReference<>());
              holder.set(in.read(content));
              return holder;
            }));
    add(
        new Codec(
            "optional",
            Optional.class,
            IMMUTABLE,
            (value, out) -> out.write(((Optional<?>) value).orElse(null)),
            (content, in) -> Optional.ofNullable(in.read(content))));
    add(
        new Codec(
            "entry",
            Map.Entry.class,
            IMMUTABLE,
            (value, out) -> CollectionCodecs.writeEntry((Map.Entry<?, ?>) value, out),
            (content, in) -> {
              List<?> pair = CollectionCodecs.pair(content);
              return new CopiedEntry(in.read(pair.get(0)), in.read(pair.get(1)));
            }));
    add(
        new Codec(
            "result",
            Expr.unit().getClass(),
            IMMUTABLE,
            (value, out) -> out.write(Internals.valueOf((Expr<?>) value)),
            (content, in) -> Expr.of(in.read(content))));
    add(
        Codec.of(
            "cursor",
            StoredLoop.class,
            MUTABLE,
            (loop, out) -> out.writeAll(loop.remaining()),
            (content, in) -> StoredLoop.over(in.readAll(content, new ArrayList<>()))));
  }

  private static <T, S> Codec mutable(
      String name, Class<T> type, Class<S> form, Function<T, S> toForm, Function<S, T> fromForm) {
    return UserTypes.converted(name, type, form, toForm::apply, fromForm::apply);
  }
}
