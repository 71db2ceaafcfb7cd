package org.coaresfs.namespace.past;

import java.time.Instant;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The bytes of blocks that a round of collection found, before redundancy. A block counts once: as
 * live if a file names it, else for the snapshots if one of them does, else as history.
 */
public record Usage(Instant measured, long liveBytes, long snapshotBytes, long historyBytes) {
  public static Usage read(Decoder in) {
    return new Usage(Times.readInstant(in), in.natural(), in.natural(), in.natural());
  }

  public void write(Encoder out) {
    Times.writeInstant(measured, out);
    out.varint(liveBytes).varint(snapshotBytes).varint(historyBytes);
  }
}
