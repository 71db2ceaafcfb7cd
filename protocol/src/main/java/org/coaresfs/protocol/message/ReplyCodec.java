package org.coaresfs.protocol.message;

import org.coaresfs.protocol.Fragment;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.Reply.Behind;
import org.coaresfs.protocol.message.Reply.Description;
import org.coaresfs.protocol.message.Reply.Done;
import org.coaresfs.protocol.message.Reply.Element;
import org.coaresfs.protocol.message.Reply.Elements;
import org.coaresfs.protocol.message.Reply.FragmentData;
import org.coaresfs.protocol.message.Reply.Held;
import org.coaresfs.protocol.message.Reply.Keys;
import org.coaresfs.protocol.message.Reply.Missing;
import org.coaresfs.protocol.message.Reply.Refused;
import org.coaresfs.protocol.message.Reply.ServiceReply;
import org.coaresfs.protocol.message.Reply.SpaceReport;
import org.coaresfs.protocol.message.Reply.Stale;
import org.coaresfs.protocol.message.Reply.StrictState;

/** The wire format of replies. */
public final class ReplyCodec {
  private static final UnionCodec<Reply> CODEC = new UnionCodec<>();

  static {
    addNodeReplies();
    addDataReplies();
  }

  private ReplyCodec() {}

  public static void write(Reply reply, Encoder out) {
    CODEC.write(reply, out);
  }

  public static Reply read(Decoder in) {
    return CODEC.read(in);
  }

  private static void addNodeReplies() {
    CODEC.add(1, Done.class, (r, out) -> {}, in -> new Done());
    CODEC.add(2, Stale.class, (r, out) -> r.view().write(out), in -> new Stale(View.read(in)));
    CODEC.add(3, Behind.class, (r, out) -> {}, in -> new Behind());
    CODEC.add(
        4,
        Description.class,
        (r, out) -> out.fixed64(r.id().value()).optional(r.view(), View::write),
        in -> new Description(NodeId.read(in), in.optional(View::read)));
    CODEC.add(
        5,
        SpaceReport.class,
        (r, out) -> out.varint(r.totalBytes()).varint(r.freeBytes()).varint(r.usedBytes()),
        in -> new SpaceReport(in.natural(), in.natural(), in.natural()));
    CODEC.add(
        6,
        ServiceReply.class,
        (r, out) -> out.bytes(r.payload()),
        in -> new ServiceReply(in.bytes(Integer.MAX_VALUE)));
    CODEC.add(
        7,
        Keys.class,
        (r, out) -> out.list(r.keys(), (key, keys) -> keys.bytes(key)),
        in -> new Keys(in.list(Request.MAX_BATCH, keys -> keys.bytes(RegisterKey.MAX_BYTES))));
  }

  private static void addDataReplies() {
    CODEC.add(
        10, Refused.class, (r, out) -> r.higher().write(out), in -> new Refused(Tag.read(in)));
    CODEC.add(
        11,
        StrictState.class,
        (r, out) -> {
          r.tag().write(out);
          out.optional(r.value(), (value, rest) -> rest.bytes(value));
        },
        in ->
            new StrictState(
                Tag.read(in), in.optional(rest -> rest.bytes(Request.MAX_STRICT_BYTES))));
    CODEC.add(
        12,
        Elements.class,
        (r, out) -> r.dropped().write(out.list(r.elements(), ReplyCodec::writeElement)),
        in -> new Elements(in.list(Request.MAX_BATCH, ReplyCodec::readElement), Tag.read(in)));
    CODEC.add(
        20,
        Held.class,
        (r, out) -> out.list(r.held(), (held, rest) -> rest.bool(held)),
        in -> new Held(in.list(Request.MAX_BATCH, Decoder::bool)));
    CODEC.add(
        21,
        FragmentData.class,
        (r, out) -> r.fragment().write(out),
        in -> new FragmentData(Fragment.read(in)));
    CODEC.add(22, Missing.class, (r, out) -> {}, in -> new Missing());
  }

  private static void writeElement(Element element, Encoder out) {
    element.tag().write(out);
    out.optional(element.element(), Fragment::write);
  }

  private static Element readElement(Decoder in) {
    return new Element(Tag.read(in), in.optional(Fragment::read));
  }
}
