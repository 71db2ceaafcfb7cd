package org.coaresfs.namespace.sessions;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The answer to a request for a lock, or to give one up.
 *
 * @param index where in the log it was decided
 * @param mustFence whether a session ran out with locks on this file, and nobody has fenced it
 *     since
 * @param ownerHoldsAny whether the owner has any lock on the file now
 */
public record LockOutcome(boolean granted, long index, boolean mustFence, boolean ownerHoldsAny) {
  public static LockOutcome read(Decoder in) {
    return new LockOutcome(in.bool(), in.natural(), in.bool(), in.bool());
  }

  public void write(Encoder out) {
    out.bool(granted).varint(index).bool(mustFence).bool(ownerHoldsAny);
  }
}
