package org.coaresfs.cli.undo;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Carries names that are not UTF-8 in strings, as Python does: each stray byte is a lone surrogate
 * from U+DC80 on.
 */
public final class RawText {
  private static final int STRAY = 0xdc00;
  private static final int REPLACEMENT = 0xfffd;

  private RawText() {}

  /** The process's arguments, with the bytes that the JVM could not decode. */
  public static String[] arguments(String[] decoded) {
    if (Stream.of(decoded).allMatch(word -> word.indexOf(REPLACEMENT) < 0)) {
      return decoded;
    }
    try {
      byte[] line = Files.readAllBytes(Path.of("/proc/self/cmdline"));
      List<Bytes> words = split(Bytes.wrap(line, 0, line.length - 1), 0);
      return words.subList(words.size() - decoded.length, words.size()).stream()
          .map(RawText::decode)
          .toArray(String[]::new);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot read the command line; mount /proc", e);
    }
  }

  static String decode(Bytes bytes) {
    ByteBuffer in = bytes.asBuffer();
    CharBuffer out = CharBuffer.allocate(bytes.length());
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (STRAY + Byte.toUnsignedInt(in.get())));
    }
    return out.flip().toString();
  }

  static Bytes encode(String text) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int point : text.codePoints().toArray()) {
      if (isStray(point)) {
        out.write(point - STRAY);
      } else {
        out.writeBytes(Character.toString(point).getBytes(UTF_8));
      }
    }
    return Bytes.wrap(out.toByteArray());
  }

  /** One harmless line, with stray bytes as a shell's {@code $'...'} takes them. */
  static String shown(Bytes bytes) {
    return Printable.escape(
        decode(bytes)
            .codePoints()
            .mapToObj(c -> isStray(c) ? "\\x%02x".formatted(c - STRAY) : Character.toString(c))
            .collect(Collectors.joining()));
  }

  /** The pieces between separators, the empty ones too. */
  static List<Bytes> split(Bytes bytes, int separator) {
    List<Bytes> pieces = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= bytes.length(); i++) {
      if (i == bytes.length() || bytes.get(i) == separator) {
        pieces.add(bytes.slice(start, i - start));
        start = i + 1;
      }
    }
    return pieces;
  }

  private static boolean isStray(int point) {
    return point >= STRAY + 0x80 && point <= STRAY + 0xff;
  }
}
