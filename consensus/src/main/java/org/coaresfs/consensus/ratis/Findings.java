package org.coaresfs.consensus.ratis;

import java.util.concurrent.CompletableFuture;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.transport.Transport;

/**
 * What a scrub of one node's Raft files found.
 *
 * @param bytes how many were read
 * @param mended whether the damage, if there was any, is gone
 */
public record Findings(long bytes, boolean damaged, boolean mended) {
  static final Findings NOTHING = new Findings(0, false, false);

  /** Has a node scrub them. One of release 0.1.0 refuses the call as invalid. */
  public static CompletableFuture<Findings> of(Member node, Transport transport) {
    return Standing.ask(
        node, transport, new Call.Scrub(), in -> new Findings(in.natural(), in.bool(), in.bool()));
  }

  Bytes encode() {
    return new Encoder().varint(bytes).bool(damaged).bool(mended).toBytes();
  }
}
