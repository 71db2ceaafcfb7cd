package org.coaresfs.namespace.leases;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A lock, and the lease that it ends with. */
public record HeldLock(LeaseId lease, FileLock lock) {
  public static HeldLock read(Decoder in) {
    return new HeldLock(LeaseId.read(in), FileLock.read(in));
  }

  public void write(Encoder out) {
    lease.write(out);
    lock.write(out);
  }
}
