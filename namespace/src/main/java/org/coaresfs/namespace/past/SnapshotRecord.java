package org.coaresfs.namespace.past;

import java.time.Instant;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A snapshot, as the Raft group knows it.
 *
 * @param revision of the view that was its cut; no other snapshot ever has it
 * @param time of the cut
 * @param scheduled whether the schedule made it, and so may delete it
 * @param root what leads to its blocks; the namespace does not look inside
 */
public record SnapshotRecord(
    String name, long revision, Instant time, boolean scheduled, Bytes root) {
  public static final int MAX_ROOT_BYTES = 2048;

  public static SnapshotRecord read(Decoder in) {
    return new SnapshotRecord(
        in.string(Limits.NAME_BYTES),
        in.natural(),
        Times.readInstant(in),
        in.bool(),
        in.bytes(MAX_ROOT_BYTES).compact());
  }

  public void write(Encoder out) {
    Times.writeInstant(time, out.string(name).varint(revision));
    out.bool(scheduled).bytes(root);
  }
}
