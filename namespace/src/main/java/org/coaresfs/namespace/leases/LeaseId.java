package org.coaresfs.namespace.leases;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** One lease of one client, drawn at random. A lease that has ended never comes back. */
public record LeaseId(long value) {
  public static LeaseId read(Decoder in) {
    return new LeaseId(in.fixed64());
  }

  public void write(Encoder out) {
    out.fixed64(value);
  }
}
