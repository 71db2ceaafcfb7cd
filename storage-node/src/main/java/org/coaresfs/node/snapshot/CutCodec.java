package org.coaresfs.node.snapshot;

import static org.coaresfs.protocol.message.Request.MAX_BATCH;

import org.coaresfs.node.snapshot.CutMessage.Gone;
import org.coaresfs.node.snapshot.CutMessage.Payloads;
import org.coaresfs.node.snapshot.CutMessage.ReadPayloads;
import org.coaresfs.node.snapshot.CutMessage.ReadTags;
import org.coaresfs.node.snapshot.CutMessage.Release;
import org.coaresfs.node.snapshot.CutMessage.Stand;
import org.coaresfs.node.snapshot.CutMessage.Standing;
import org.coaresfs.node.snapshot.CutMessage.Tags;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.UnionCodec;

/** The bytes of a {@link CutMessage}. */
final class CutCodec {
  private static final int FORMAT = 1;

  private static final UnionCodec<CutMessage> CODEC =
      new UnionCodec<CutMessage>()
          .add(
              1,
              Stand.class,
              (stand, out) ->
                  stand.view().write(out.fixed64(stand.attempt()).varint(stand.patienceMillis())),
              in -> new Stand(in.fixed64(), in.count(Stand.MAX_PATIENCE_MILLIS), View.read(in)))
          .add(
              2,
              ReadTags.class,
              (read, out) -> out.fixed64(read.ticket()).list(read.keys(), RegisterKey::write),
              in -> new ReadTags(in.fixed64(), in.list(MAX_BATCH, RegisterKey::read)))
          .add(
              3,
              ReadPayloads.class,
              (read, out) -> out.fixed64(read.ticket()).list(read.keys(), RegisterKey::write),
              in -> new ReadPayloads(in.fixed64(), in.list(MAX_BATCH, RegisterKey::read)))
          .add(
              4,
              Release.class,
              (release, out) -> out.fixed64(release.attempt()),
              in -> new Release(in.fixed64()))
          .add(
              5,
              Standing.class,
              (standing, out) -> out.fixed64(standing.ticket()),
              in -> new Standing(in.fixed64()))
          .add(
              6,
              Tags.class,
              (tags, out) -> out.list(tags.tags(), Tag::write),
              in -> new Tags(in.list(MAX_BATCH, Tag::read)))
          .add(
              7,
              Payloads.class,
              (found, out) -> out.list(found.payloads(), (payload, each) -> each.bytes(payload)),
              in -> new Payloads(in.list(MAX_BATCH, each -> each.bytes(Request.MAX_STRICT_BYTES))))
          .add(8, Gone.class, (gone, out) -> {}, in -> new Gone());

  private CutCodec() {}

  static CutMessage decode(Bytes payload) {
    return Decoder.decode(
        payload,
        in -> {
          in.version("a snapshot's message", FORMAT);
          return CODEC.read(in);
        });
  }

  static Bytes encode(CutMessage message) {
    Encoder out = new Encoder().u8(FORMAT);
    CODEC.write(message, out);
    return out.toBytes();
  }
}
