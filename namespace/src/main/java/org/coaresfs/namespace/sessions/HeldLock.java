package org.coaresfs.namespace.sessions;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A lock, and the session that it ends with. */
public record HeldLock(SessionId session, FileLock lock) {
  public static HeldLock read(Decoder in) {
    return new HeldLock(SessionId.read(in), FileLock.read(in));
  }

  public void write(Encoder out) {
    session.write(out);
    lock.write(out);
  }
}
