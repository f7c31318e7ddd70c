package dev.segno.core;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A captured part of a continuation: its innermost frames, and one piece per delimiter. */
public class Slice {
  /** A delimiter with the frames outside it. Pieces are linked from the outside in. */
  public record Piece(
      Delimiter delimiter, Frame frames, @Nullable MarkFrame marks, @Nullable Piece inner) {}

  public final Frame frames;
  public final @Nullable MarkFrame marks;
  public final @Nullable Piece outermost;
  public final @Nullable KeyMap watched;

  /** The traits of all its delimiters. */
  public final int traits;

  /**
   * Captures from {@code frames} out to {@code stop}, which is left out. A slice that is {@code
   * independent} takes its own copy of what is mutable in the delimiters.
   */
  public Slice(
      Frame frames,
      @Nullable MarkFrame marks,
      Segment innermost,
      Segment stop,
      @Nullable KeyMap watched,
      boolean independent) {
    Piece pieces = null;
    int allTraits = 0;
    for (Segment segment = innermost; segment != stop; segment = segment.outer) {
      Delimiter delimiter = segment.delimiter;
      if (isSeam(delimiter)) {
        delimiter = Delimiter.SEAM;
      } else if (independent && delimiter.is(Delimiter.RELOCATED)) {
        delimiter = delimiter.captured();
      }
      allTraits |= delimiter.traits;
      pieces = new Piece(delimiter, segment.frames, segment.marks, pieces);
    }
    this.frames = frames;
    this.marks = marks;
    this.outermost = pieces;
    this.watched = watched;
    this.traits = allTraits;
  }

  /** A slice with no delimiter and no mark. */
  protected Slice(Frame frames) {
    this(frames, null, null, null, null, false);
  }

  /** Captures the machine's continuation out to {@code stop}. */
  public Slice(Machine machine, Segment stop, boolean independent) {
    this(machine.frames, machine.marks, machine.segment, stop, machine.watched, independent);
    machine.share();
  }

  public final boolean has(int anyOfTraits) {
    return (traits & anyOfTraits) != 0;
  }

  /** Whether {@code delimiter} only joins frames, which splicing does by itself where needed. */
  public static boolean isSeam(Delimiter delimiter) {
    return delimiter.is(Delimiter.TRANSPARENT) && delimiter.isSpent();
  }

  /** The delimiters with {@code trait} from {@code first} inward, and in what those set aside. */
  public static List<Delimiter> delimiters(@Nullable Piece first, int trait) {
    List<Delimiter> found = new ArrayList<>();
    Piece piece = first;
    for (int opened = 0; ; piece = found.get(opened++).setAside()) {
      for (; piece != null; piece = piece.inner) {
        if (piece.delimiter.is(trait)) {
          found.add(piece.delimiter);
        }
      }
      if (opened == found.size()) {
        return found;
      }
    }
  }

  /** Whether it holds something that two continuations cannot both own. */
  public final boolean holdsResource() {
    int holders = Delimiter.CLEANUP | Delimiter.RESOURCE;
    return has(holders)
        && delimiters(outermost, holders).stream().anyMatch(Delimiter::holdsResource);
  }

  /** What {@link #install} does when it comes to a {@code dynamicWind}. */
  public enum AtWind {
    /** Enters the wind without running its thunk, because the program never left it. */
    ENTER,
    /** Leaves the wind out, because the pieces are put back only to run their cleanups. */
    SKIP,
    /** Stops just outside the wind, so that the caller can run its thunk first. */
    STOP
  }

  /**
   * Puts the pieces from {@code first} up to {@code end} on the machine. Every way of bringing a
   * continuation back goes through this loop.
   *
   * @return the wind at which it stopped, or null if it came to the end
   */
  @SuppressWarnings("ReferenceEquality") // The end is a place in the list, not a value.
  public final @Nullable Piece install(
      Machine machine, @Nullable Piece first, @Nullable Piece end, AtWind atWind) {
    machine.watch(watched);
    for (Piece piece = first; piece != end; piece = piece.inner) {
      machine.splice(piece.frames, piece.marks);
      Delimiter kept = piece.delimiter;
      Delimiter delimiter = kept.is(Delimiter.RELOCATED) ? kept.reinstated(machine) : kept;
      if (delimiter.is(Delimiter.WIND) ? atWind == AtWind.ENTER : !isSeam(delimiter)) {
        machine.enter(delimiter);
      } else if (delimiter.is(Delimiter.WIND) && atWind == AtWind.STOP) {
        return piece;
      }
    }
    return null;
  }

  /** Its pieces as segments on top of {@code base}, for reading. */
  public final Segment asSegments(Segment base) {
    Segment segment = base;
    for (Piece piece = outermost; piece != null; piece = piece.inner) {
      segment = new Segment(piece.delimiter, piece.frames, piece.marks, segment);
    }
    return segment;
  }
}
