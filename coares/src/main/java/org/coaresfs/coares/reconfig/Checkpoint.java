package org.coaresfs.coares.reconfig;

import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.KeyKind;

/**
 * Says that every key up to a place is on a quorum of one pending configuration, but for some
 * blocks. Once true it stays so, whoever wrote it: the old configuration was sealed before, nothing
 * is collected while one is pending, and no index is ever proposed twice.
 *
 * @param target the index of the pending configuration
 * @param after the last key of this kind that was moved; the kinds before it are done
 */
record Checkpoint(
    long target, KeyKind kind, Bytes after, long registers, long blocks, List<BlockId> unreadable) {
  static final int MAX_UNREADABLE = 4096;

  /** The order in which keys move. It is part of the stored format. */
  static final List<KeyKind> ORDER = List.of(KeyKind.STRICT, KeyKind.COVERABLE, KeyKind.WRITE_ONCE);

  private static final int FORMAT = 1;
  private static final Comparator<Checkpoint> BY_PLACE =
      Comparator.comparingLong(Checkpoint::target)
          .thenComparingInt(checkpoint -> ORDER.indexOf(checkpoint.kind()))
          .thenComparing(Checkpoint::after);

  static Checkpoint start(long target) {
    return new Checkpoint(target, ORDER.get(0), Bytes.EMPTY, 0, 0, List.of());
  }

  boolean isBeyond(Checkpoint other) {
    return BY_PLACE.compare(this, other) > 0;
  }

  /** No value, or one in another release's format, says nothing. */
  static Optional<Checkpoint> decode(Bytes value) {
    if (value.isEmpty() || value.get(0) != FORMAT) {
      return Optional.empty();
    }
    return Optional.of(Decoder.decode(value.slice(1, value.length() - 1), Checkpoint::read));
  }

  private static Checkpoint read(Decoder in) {
    return new Checkpoint(
        in.natural(),
        in.oneOf(ORDER),
        in.bytes(RegisterKey.MAX_BYTES),
        in.natural(),
        in.natural(),
        in.list(MAX_UNREADABLE, BlockId::read));
  }

  Bytes encode() {
    Encoder out = new Encoder().u8(FORMAT).varint(target).u8(ORDER.indexOf(kind)).bytes(after);
    return out.varint(registers).varint(blocks).list(unreadable, BlockId::write).toBytes();
  }
}
