package org.coaresfs.filesystem.update;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import org.coaresfs.protocol.codec.Bytes;

/** NAME.conflict-HOST-TIME.EXT, within the longest name there can be. Names stay bytes. */
public final class ConflictName {
  private static final int MAX_NAME_BYTES = 255;
  private static final int MAX_EXTENSION_BYTES = 32;
  private static final int MAX_HOST_BYTES = 64;
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'").withZone(ZoneOffset.UTC);

  private ConflictName() {}

  /** The name for a copy. Attempts after the first are numbered, for when that name is taken. */
  public static Bytes of(Bytes original, String host, Instant time, int attempt) {
    String name = new String(original.toArray(), ISO_8859_1);
    int dot = name.lastIndexOf('.');
    int stemEnd = dot > 0 && name.length() - dot <= MAX_EXTENSION_BYTES ? dot : name.length();
    String plainHost = host.replaceAll("[^A-Za-z0-9_-]", "_");
    String rest =
        ".conflict-"
            + plainHost.substring(0, Math.min(plainHost.length(), MAX_HOST_BYTES))
            + "-"
            + TIME.format(time)
            + (attempt > 1 ? "-" + attempt : "")
            + name.substring(stemEnd);
    int kept = Math.min(stemEnd, MAX_NAME_BYTES - rest.length());
    while (kept > 0 && kept < stemEnd && isUtf8Continuation(name.charAt(kept))) {
      kept--;
    }
    return Bytes.wrap((name.substring(0, kept) + rest).getBytes(ISO_8859_1));
  }

  private static boolean isUtf8Continuation(char value) {
    return (value & 0xC0) == 0x80;
  }
}
