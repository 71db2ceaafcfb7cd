package org.coaresfs.node.snapshot;

import static org.coaresfs.protocol.message.Request.MAX_BATCH;

import java.util.List;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.UnionCodec;

/** The calls of a snapshot's driver, and a node's answers. Each may be delivered twice or late. */
sealed interface CutMessage {
  int FORMAT = 1;

  UnionCodec<CutMessage> CODEC =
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

  /**
   * Has the node copy its registers, and stop puts until it leaves this view. Gets {@link
   * Standing}, or {@link Gone} if the node is in a later one.
   *
   * @param patienceMillis how long a put may wait before the node gives the copy up
   */
  record Stand(long attempt, int patienceMillis, View view) implements CutMessage {
    static final int MAX_PATIENCE_MILLIS = 2000;
  }

  /** Gets {@link Tags} from the copy, or {@link Gone}. */
  record ReadTags(long ticket, List<RegisterKey> keys) implements CutMessage {}

  /** Gets {@link Payloads} for one or more of the first keys, or {@link Gone}. */
  record ReadPayloads(long ticket, List<RegisterKey> keys) implements CutMessage {}

  /** Drops the copy. Gets {@link Gone}. */
  record Release(long attempt) implements CutMessage {}

  /** The node draws the ticket, so a copy that a late {@link Stand} makes anew is never read. */
  record Standing(long ticket) implements CutMessage {}

  record Tags(List<Tag> tags) implements CutMessage {}

  record Payloads(List<Bytes> payloads) implements CutMessage {}

  /** The node has no such copy. */
  record Gone() implements CutMessage {}

  static CutMessage decode(Bytes payload) {
    return Decoder.decode(
        payload,
        in -> {
          in.version("a snapshot's message", FORMAT);
          return CODEC.read(in);
        });
  }

  default Bytes encode() {
    Encoder out = new Encoder().u8(FORMAT);
    CODEC.write(this, out);
    return out.toBytes();
  }
}
