package org.coaresfs.node.peer;

import java.util.Optional;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What scrubbing a run of one node's fragments found.
 *
 * @param last where to go on; empty at the end
 * @param mended how many of the damaged ones are whole again
 */
public record ScrubStep(
    Optional<FragmentId> last, long fragments, long bytes, long damaged, long mended) {
  public static final ScrubStep NOTHING = new ScrubStep(Optional.empty(), 0, 0, 0, 0);

  /** The sums of both, at the place of the later. */
  public ScrubStep then(ScrubStep later) {
    return new ScrubStep(
        later.last,
        fragments + later.fragments,
        bytes + later.bytes,
        damaged + later.damaged,
        mended + later.mended);
  }

  static ScrubStep read(Decoder in) {
    return new ScrubStep(
        in.optional(FragmentId::read), in.natural(), in.natural(), in.natural(), in.natural());
  }

  void write(Encoder out) {
    out.optional(last, FragmentId::write)
        .varint(fragments)
        .varint(bytes)
        .varint(damaged)
        .varint(mended);
  }
}
