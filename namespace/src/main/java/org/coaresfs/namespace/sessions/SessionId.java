package org.coaresfs.namespace.sessions;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** One session of one client, drawn at random. A session that has ended never comes back. */
public record SessionId(long value) {
  public static SessionId read(Decoder in) {
    return new SessionId(in.fixed64());
  }

  public void write(Encoder out) {
    out.fixed64(value);
  }
}
