package org.coaresfs.cli.process;

/** Keeps text from outside on one line, and keeps it from steering a terminal. */
public final class Printable {
  private Printable() {}

  public static String escape(String text) {
    StringBuilder escaped = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> escaped.append("\\n");
        case '\r' -> escaped.append("\\r");
        case '\t' -> escaped.append("\\t");
        default -> escaped.append(steers(c) ? String.format("\\u%04x", (int) c) : c);
      }
    }
    return escaped.toString();
  }

  /** Control characters, Unicode's own line ends, and the marks that reorder text. */
  private static boolean steers(char c) {
    return Character.isISOControl(c)
        || (c >= 0x2028 && c <= 0x202e)
        || (c >= 0x2066 && c <= 0x2069);
  }
}
