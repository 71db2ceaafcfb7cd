package org.coaresfs.node.peer;

import java.util.Optional;
import org.coaresfs.protocol.BlockSizes;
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

  /** A node ends a step at this many fragments, or once it has read this many bytes. */
  public static final int FULL_FRAGMENTS = 512;

  public static final long FULL_BYTES = 16L << 20;

  /** Whether this is more than one step can cover, and so the sum of an interrupted pass. */
  public boolean spansSteps() {
    return fragments > FULL_FRAGMENTS || bytes >= FULL_BYTES + BlockSizes.LIMIT_BYTES;
  }

  /** The sums of both, at the place of the later. */
  public ScrubStep then(ScrubStep later) {
    return new ScrubStep(
        later.last,
        fragments + later.fragments,
        bytes + later.bytes,
        damaged + later.damaged,
        mended + later.mended);
  }

  public static ScrubStep read(Decoder in) {
    return new ScrubStep(
        in.optional(FragmentId::read), in.natural(), in.natural(), in.natural(), in.natural());
  }

  public void write(Encoder out) {
    out.optional(last, FragmentId::write)
        .varint(fragments)
        .varint(bytes)
        .varint(damaged)
        .varint(mended);
  }
}
