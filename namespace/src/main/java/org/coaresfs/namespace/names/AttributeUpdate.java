package org.coaresfs.namespace.names;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The attributes to set; the others stay. The change time always moves. */
public record AttributeUpdate(
    Optional<Integer> mode,
    Optional<Integer> uid,
    Optional<Integer> gid,
    Optional<Instant> accessed,
    Optional<Instant> modified) {
  public static AttributeUpdate read(Decoder in) {
    return new AttributeUpdate(
        in.optional(Decoder::fixed32),
        in.optional(Decoder::fixed32),
        in.optional(Decoder::fixed32),
        in.optional(Times::readInstant),
        in.optional(Times::readInstant));
  }

  public void write(Encoder out) {
    for (Optional<Integer> number : List.of(mode, uid, gid)) {
      out.optional(number, (value, rest) -> rest.fixed32(value));
    }
    out.optional(accessed, Times::writeInstant).optional(modified, Times::writeInstant);
  }
}
