package org.coaresfs.namespace.wire;

import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The state in figures.
 *
 * @param index that of the last change
 * @param acknowledgedEpoch the lowest that a live session has acknowledged; {@link Long#MAX_VALUE}
 *     with none
 * @param reclaimedIndex what was unlinked up to this index is reclaimed, or known to be open
 * @param orphans how many inodes are unlinked and not reclaimed
 */
public record Summary(
    View view, long index, long inodes, long acknowledgedEpoch, long reclaimedIndex, long orphans) {
  public static Summary read(Decoder in) {
    return new Summary(
        View.read(in), in.natural(), in.natural(), in.natural(), in.natural(), in.natural());
  }

  public void write(Encoder out) {
    view.write(out);
    out.varint(index)
        .varint(inodes)
        .varint(acknowledgedEpoch)
        .varint(reclaimedIndex)
        .varint(orphans);
  }
}
