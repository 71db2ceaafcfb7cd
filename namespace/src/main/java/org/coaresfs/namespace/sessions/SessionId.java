package org.coaresfs.namespace.sessions;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** One session of one client, drawn at random. A session that has ended never comes back. */
public record SessionId(long value) {
  /** The top 24 bits, which the first release draws at random like the others. */
  private static final long MARK_BITS = -1L << 40;

  private static final long MARK = 0xC0A2E5L << 40;

  public static SessionId draw(long random) {
    return new SessionId(MARK | (random & ~MARK_BITS));
  }

  public boolean isOfFirstRelease() {
    return (value & MARK_BITS) != MARK;
  }

  public static SessionId read(Decoder in) {
    return new SessionId(in.fixed64());
  }

  public void write(Encoder out) {
    out.fixed64(value);
  }
}
