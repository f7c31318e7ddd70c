package dev.segno.examples.search;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decodes a stream into lines, in bounded memory. Whoever opened the stream closes it. */
final class TextFile {
  static final int MAX_LINE_LENGTH = 4_000_000;

  /** Stands for bytes that cannot be decoded. Unlike U+FFFD, it is not found in real text. */
  static final char UNDECODABLE = '\uffff';

  private static final String BYTE_ORDER_MARK = "\ufeff";
  private static final int BUFFER_SIZE = 8192;

  /** UTF-32 comes first, since its little-endian mark begins with that of UTF-16. */
  private static final List<Charset> MARKED =
      List.of(Charset.forName("UTF-32LE"), Charset.forName("UTF-32BE"), UTF_16LE, UTF_16BE, UTF_8);

  private final Charset charset;
  private final boolean binary;
  private final Reader reader;
  private final char[] buffer = new char[BUFFER_SIZE];
  private int position;
  private int limit;
  private boolean afterCarriageReturn;

  TextFile(InputStream stream, Charset unmarked) throws IOException {
    InputStream bytes = new BufferedInputStream(stream);
    bytes.mark(BUFFER_SIZE);
    byte[] start = bytes.readNBytes(BUFFER_SIZE);
    bytes.reset();
    charset = detect(start, unmarked);
    binary = new String(start, charset).indexOf('\0') >= 0;
    reader =
        new InputStreamReader(
            bytes,
            charset
                .newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                .replaceWith(String.valueOf(UNDECODABLE)));
    if (fill() && buffer[0] == BYTE_ORDER_MARK.charAt(0)) {
      position++;
    }
  }

  private static Charset detect(byte[] start, Charset unmarked) {
    for (Charset candidate : MARKED) {
      byte[] mark = BYTE_ORDER_MARK.getBytes(candidate);
      if (Arrays.equals(mark, 0, mark.length, start, 0, Math.min(mark.length, start.length))) {
        return candidate;
      }
    }
    // In UTF-16, text that is mostly Latin has a zero in every other byte.
    int[] zeros = new int[2];
    for (int at = 0; at < start.length; at++) {
      zeros[at % 2] += start[at] == 0 ? 1 : 0;
    }
    if (Math.min(zeros[0], zeros[1]) == 0 && Math.max(zeros[0], zeros[1]) > start.length / 4) {
      return zeros[0] == 0 ? UTF_16LE : UTF_16BE;
    }
    return unmarked;
  }

  Charset charset() {
    return charset;
  }

  boolean isBinary() {
    return binary;
  }

  /**
   * The next line, with its accents composed, or null after the last. LF, CRLF or CR ends a line.
   * One that is too long is cut one character past {@link #MAX_LINE_LENGTH}.
   */
  @Nullable String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    while (position < limit || fill()) {
      char next = buffer[position++];
      boolean endsCrLf = afterCarriageReturn && next == '\n';
      afterCarriageReturn = next == '\r';
      if (endsCrLf) {
        continue;
      }
      if (next == '\n' || next == '\r') {
        return composed(line);
      }
      if (line.length() <= MAX_LINE_LENGTH) {
        line.append(next);
      }
    }
    return line.isEmpty() ? null : composed(line);
  }

  /** A line that was cut keeps its length, which shows that it was. */
  private static String composed(CharSequence line) {
    return line.length() > MAX_LINE_LENGTH
        ? line.toString()
        : Normalizer.normalize(line, Normalizer.Form.NFC);
  }

  private boolean fill() throws IOException {
    position = 0;
    limit = reader.read(buffer);
    return limit > 0;
  }
}
