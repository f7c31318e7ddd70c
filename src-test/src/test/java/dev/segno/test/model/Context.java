package dev.segno.test.model;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** An evaluation context as a list of layers, outermost first. A search that fails gives -1. */
final class Context {
  private final List<Frame> frames;

  Context(List<Frame> frames) {
    this.frames = new ArrayList<>(frames);
  }

  List<Frame> frames() {
    return frames;
  }

  int size() {
    return frames.size();
  }

  void push(Frame frame) {
    frames.add(frame);
  }

  Frame pop() {
    return frames.remove(frames.size() - 1);
  }

  /** Drops the layer at {@code index} and all those inside it, and gives that layer. */
  Frame cutAt(int index) {
    Frame outermost = frames.get(index);
    frames.subList(index, frames.size()).clear();
    return outermost;
  }

  /** Puts {@code layers} in place of all those inside {@code index}. */
  void replaceInside(int index, List<Frame> layers) {
    frames.subList(index + 1, frames.size()).clear();
    frames.addAll(layers);
  }

  /** A copy of the layers inside {@code index}. */
  Context inside(int index) {
    return new Context(frames.subList(index + 1, frames.size()));
  }

  int innermost(Predicate<Frame> wanted) {
    int index = frames.size() - 1;
    while (index >= 0 && !wanted.test(frames.get(index))) {
      index--;
    }
    return index;
  }

  int innermostPrompt(Object tag) {
    return innermost(frame -> frame instanceof Frame.Prompt prompt && prompt.tag().equals(tag));
  }

  int innermostWind() {
    return innermost(Frame.Wind.class::isInstance);
  }

  /** The layers of one kind, outermost first. */
  <F extends Frame> List<F> all(Class<F> kind) {
    List<F> found = new ArrayList<>();
    for (Frame frame : frames) {
      if (kind.isInstance(frame)) {
        found.add(kind.cast(frame));
      }
    }
    return found;
  }

  /** The marks of the {@code wcm} that is directly around the hole. */
  List<Frame.Mark> innermostMarks() {
    return inside(innermost(frame -> !(frame instanceof Frame.Mark))).all(Frame.Mark.class);
  }

  /** The marks of the {@code wcm} that is outside every other layer. */
  List<Frame.Mark> outermostMarks() {
    return frames.stream()
        .takeWhile(Frame.Mark.class::isInstance)
        .map(Frame.Mark.class::cast)
        .toList();
  }
}
