package org.coaresfs.namespace.names;

import java.time.Instant;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** An inode's times. A regular file's genesis block overrides those that it has. */
public record Times(Instant accessed, Instant modified, Instant changed) {
  public static Times all(Instant now) {
    return new Times(now, now, now);
  }

  public static Times read(Decoder in) {
    return new Times(readInstant(in), readInstant(in), readInstant(in));
  }

  public void write(Encoder out) {
    writeInstant(accessed, out);
    writeInstant(modified, out);
    writeInstant(changed, out);
  }

  public static Instant readInstant(Decoder in) {
    long seconds = in.signed();
    if (seconds < Instant.MIN.getEpochSecond() || seconds > Instant.MAX.getEpochSecond()) {
      throw new MalformedException("a time is out of range");
    }
    return Instant.ofEpochSecond(seconds, in.count(999_999_999));
  }

  public static void writeInstant(Instant time, Encoder out) {
    out.signed(time.getEpochSecond()).varint(time.getNano());
  }
}
