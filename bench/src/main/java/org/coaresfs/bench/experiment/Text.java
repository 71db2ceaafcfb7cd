package org.coaresfs.bench.experiment;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.coaresfs.protocol.codec.Bytes;

/** Random text, into which writers insert lines that can be told from it afterwards. */
final class Text {
  /** All lines are this long, so a line starts at every multiple. */
  static final int LINE_BYTES = 64;

  private static final byte MARK = '#';

  /**
   * What became of a text.
   *
   * @param inserted the labels of the inserted lines that it holds
   * @param intact whether it is the original apart from those
   */
  record Audit(List<String> inserted, boolean intact) {}

  private Text() {}

  /** At least one line, and as many as fit, of the 64 characters from '0' on. */
  static Bytes random(int bytes, SplittableRandom random) {
    ByteBuffer text = ByteBuffer.allocate(Math.max(1, bytes / LINE_BYTES) * LINE_BYTES);
    while (text.hasRemaining()) {
      text.putLong((random.nextLong() & 0x3F3F3F3F3F3F3F3FL) + 0x3030303030303030L);
    }
    for (int end = LINE_BYTES; end <= text.limit(); end += LINE_BYTES) {
      text.put(end - 1, (byte) '\n');
    }
    return Bytes.wrap(text.array());
  }

  static int lines(Bytes text) {
    return text.length() / LINE_BYTES;
  }

  /** The text with a labelled line before the given one. */
  static Bytes insert(Bytes text, int line, String label) {
    int at = line * LINE_BYTES;
    String padded = label + " ".repeat(LINE_BYTES - 2 - label.length()) + "\n";
    return Bytes.wrap(
        ByteBuffer.allocate(text.length() + LINE_BYTES)
            .put(text.slice(0, at).asBuffer())
            .put(MARK)
            .put(padded.getBytes(US_ASCII))
            .put(text.slice(at, text.length() - at).asBuffer())
            .array());
  }

  /** It assumes no alignment, since a torn update may have lost or repeated any bytes. */
  static Audit audit(Bytes original, Bytes text) {
    List<String> inserted = new ArrayList<>();
    byte[] rest = new byte[text.length()];
    int kept = 0;
    for (int at = 0; at < text.length(); ) {
      if (text.get(at) == MARK && at + LINE_BYTES <= text.length()) {
        inserted.add(text.slice(at + 1, LINE_BYTES - 1).toUtf8().strip());
        at += LINE_BYTES;
      } else {
        rest[kept++] = text.get(at++);
      }
    }
    int from = original.offset();
    return new Audit(
        inserted, Arrays.equals(rest, 0, kept, original.array(), from, from + original.length()));
  }
}
