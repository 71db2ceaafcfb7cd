package org.coaresfs.consensus.disk;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * How far a voter had come, noted apart from its files. An old copy of those files is sound in
 * itself, and only this shows that it is old. It may lag, and is never ahead of what was synced.
 *
 * @param applied the index of an entry that was applied
 */
public record Witness(long term, long applied) {
  /** Says no more than that Raft has run here. */
  public static final Witness NONE = new Witness(0, -1);

  public static Witness decode(Bytes bytes) {
    return Decoder.decode(bytes, in -> new Witness(in.natural(), in.signed()));
  }

  public Bytes encode() {
    return new Encoder().varint(term).signed(applied).toBytes();
  }
}
