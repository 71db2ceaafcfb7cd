package org.coaresfs.chunker.merge;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;

/**
 * Tells line-based text from everything else, without knowing its encoding. UTF-8, the ISO 8859
 * family, Shift JIS and the like pass. UTF-16, UTF-32, archives and images do not.
 */
public final class Text {
  static final byte NEWLINE = '\n';
  static final int MAX_LINE_BYTES = 64 << 10;

  private static final int HEAD_BYTES = 8 << 10;
  private static final int SAMPLE_BYTES = 1 << 20;
  private static final String CONTROLS_IN_TEXT = "\u0007\b\t\n\u000b\f\r\u001a\u001b";

  /** UTF-16's byte-order marks; and PDF and ar, which can look like text but count bytes. */
  private static final List<String> BINARY_SIGNATURES =
      List.of("\377\376", "\376\377", "%PDF-", "!<arch>\n");

  private Text() {}

  /** Whether a file begins like a text. */
  public static boolean begins(Content content) {
    byte[] head = new Range(0, content.size()).head(HEAD_BYTES).readFrom(content);
    return BINARY_SIGNATURES.stream().noneMatch(new String(head, ISO_8859_1)::startsWith)
        && isLines(head);
  }

  /** Whether a range, judged by its first megabyte, is part of a text. */
  static boolean fills(Content content, Range range) {
    return isLines(range.head(SAMPLE_BYTES).readFrom(content));
  }

  private static boolean isLines(byte[] bytes) {
    int lineBytes = 0;
    for (byte value : bytes) {
      lineBytes = value == NEWLINE ? 0 : lineBytes + 1;
      boolean control = value >= 0 && value < ' ';
      if (lineBytes > MAX_LINE_BYTES || (control && CONTROLS_IN_TEXT.indexOf(value) < 0)) {
        return false;
      }
    }
    return true;
  }
}
