package org.coaresfs.namespace.wire;

import java.util.Optional;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A node's answer to a {@link Call}.
 *
 * @param result a {@link Result}; absent if the node does not lead, and the call must be sent again
 * @param leader whom the node takes for the leader, if it does not lead
 * @param newerView the node's view, if the caller's is older
 */
public record Answer(Optional<Bytes> result, Optional<Member> leader, Optional<View> newerView) {
  public Bytes encode() {
    return new Encoder(result.map(Bytes::length).orElse(0) + 16)
        .optional(result, (bytes, out) -> out.bytes(bytes))
        .optional(leader, Member::write)
        .optional(newerView, View::write)
        .toBytes();
  }

  public static Answer decode(Bytes bytes) {
    return Decoder.decode(
        bytes,
        in ->
            new Answer(
                in.optional(rest -> rest.bytes(Integer.MAX_VALUE)),
                in.optional(Member::read),
                in.optional(View::read)));
  }
}
