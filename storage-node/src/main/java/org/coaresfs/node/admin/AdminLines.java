package org.coaresfs.node.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** One message a line: an object with a version, a type and the fields of that type's record. */
final class AdminLines {
  static final long VERSION = 1;
  static final int MAX_REQUEST_BYTES = 64 << 10;
  static final int MAX_REPLY_BYTES = 4 << 20;

  private AdminLines() {}

  static byte[] encode(Record message) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("version", VERSION);
    fields.put("type", typeName(message.getClass()));
    fields.putAll(JsonRecords.fields(message));
    return (JsonRecords.write(fields) + "\n").getBytes(UTF_8);
  }

  /** Decodes one of the records that the sealed interface permits. */
  static <T> T decode(Class<T> family, byte[] line) {
    Map<String, Object> fields = JsonRecords.parse(line);
    if (!(fields.remove("version") instanceof Long version)) {
      throw JsonRecords.malformed("it has no version");
    }
    if (version != VERSION) {
      throw AdminException.failed(
          "the other side speaks admin protocol "
              + version
              + ", this release speaks "
              + VERSION
              + "; run the command from the node's own release");
    }
    Object type = fields.remove("type");
    for (Class<?> candidate : family.getPermittedSubclasses()) {
      if (typeName(candidate).equals(type)) {
        return family.cast(JsonRecords.toRecord(candidate, fields));
      }
    }
    throw JsonRecords.malformed("its type is missing or unknown");
  }

  /** Reads up to the next line feed; empty if the stream ends first. */
  static Optional<byte[]> read(InputStream in, int maxBytes) throws IOException {
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        return Optional.empty();
      }
      if (line.size() == maxBytes) {
        throw JsonRecords.malformed("it is longer than " + maxBytes + " bytes");
      }
      line.write(next);
    }
    return Optional.of(line.toByteArray());
  }

  static void write(SocketChannel channel, Record message) throws IOException {
    ByteBuffer line = ByteBuffer.wrap(encode(message));
    while (line.hasRemaining()) {
      channel.write(line);
    }
  }

  private static String typeName(Class<?> type) {
    return type.getSimpleName().toLowerCase(Locale.ROOT);
  }
}
