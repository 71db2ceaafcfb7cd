package org.coaresfs.namespace.past;

import java.time.Instant;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** When something was done, by that host's clock, and on which host; empty if it is unknown. */
public record Origin(Instant time, String host) {
  public static final int MAX_HOST_BYTES = 64;

  /** Of a name that was given before the volume had history. */
  public static final Origin UNKNOWN = new Origin(Instant.EPOCH, "");

  public static Origin read(Decoder in) {
    return new Origin(Times.readInstant(in), in.string(MAX_HOST_BYTES));
  }

  public void write(Encoder out) {
    Times.writeInstant(time, out);
    out.string(host);
  }
}
