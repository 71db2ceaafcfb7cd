package org.coaresfs.node.collection;

import static org.coaresfs.protocol.message.Request.MAX_BATCH;

import org.coaresfs.node.collection.Message.Done;
import org.coaresfs.node.collection.Message.Finish;
import org.coaresfs.node.collection.Message.Forget;
import org.coaresfs.node.collection.Message.Name;
import org.coaresfs.node.collection.Message.Named;
import org.coaresfs.node.collection.Message.Occupied;
import org.coaresfs.node.collection.Message.Overtaken;
import org.coaresfs.node.collection.Message.Probe;
import org.coaresfs.node.collection.Message.ReadRoots;
import org.coaresfs.node.collection.Message.Root;
import org.coaresfs.node.collection.Message.Roots;
import org.coaresfs.node.collection.Message.Sweep;
import org.coaresfs.node.collection.Message.Swept;
import org.coaresfs.node.collection.Message.Working;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.FragmentId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.protocol.message.UnionCodec;

/** The wire format of collection: a version, a type and its fields. */
final class MessageCodec {
  private static final int FORMAT = 1;

  private static final UnionCodec<Message> MESSAGES =
      new UnionCodec<Message>()
          .add(1, Probe.class, (m, out) -> out.fixed64(m.driver()), in -> new Probe(in.fixed64()))
          .add(2, ReadRoots.class, MessageCodec::writeReadRoots, MessageCodec::readReadRoots)
          .add(
              3,
              Forget.class,
              (m, out) -> out.list(m.inodes(), (inode, each) -> each.varint(inode)),
              in -> new Forget(in.list(MAX_BATCH, Decoder::natural)))
          .add(4, Sweep.class, MessageCodec::writeSweep, MessageCodec::readSweep)
          .add(5, Finish.class, (m, out) -> out.varint(m.epoch()), in -> new Finish(in.natural()))
          .add(6, Occupied.class, (m, out) -> out.bool(m.occupied()), in -> new Occupied(in.bool()))
          .add(7, Roots.class, MessageCodec::writeRoots, MessageCodec::readRoots)
          .add(
              8,
              Swept.class,
              (m, out) ->
                  out.varint(m.fragments())
                      .varint(m.bytes())
                      .bytes(m.held())
                      .optional(m.next(), FragmentId::write),
              in ->
                  new Swept(
                      in.natural(),
                      in.natural(),
                      in.bytes(MAX_BATCH / Byte.SIZE),
                      in.optional(FragmentId::read)))
          .add(9, Overtaken.class, (m, out) -> {}, in -> new Overtaken())
          .add(10, Done.class, (m, out) -> {}, in -> new Done())
          .add(
              11,
              Working.class,
              (m, out) -> out.fixed64(m.driver()).varint(m.epoch()),
              in -> new Working(in.fixed64(), in.natural()))
          .add(
              12,
              Name.class,
              (m, out) -> out.list(m.prefixes(), (prefix, each) -> each.varint(prefix)),
              in -> new Name(in.list(MAX_BATCH, Decoder::natural)))
          .add(
              13,
              Named.class,
              (m, out) -> out.list(m.blocks(), BlockId::write),
              in -> new Named(in.list(MAX_BATCH, BlockId::read)))
          .add(
              14,
              Message.ReadSizedRoots.class,
              (m, out) -> writeReadRoots(m.read(), out),
              in -> new Message.ReadSizedRoots(readReadRoots(in)))
          .add(
              15,
              Message.SizedRoots.class,
              MessageCodec::writeSizedRoots,
              MessageCodec::readSizedRoots);

  private MessageCodec() {}

  static Bytes encode(Message message) {
    Encoder out = new Encoder().u8(FORMAT);
    MESSAGES.write(message, out);
    return out.toBytes();
  }

  static Message decode(Bytes payload) {
    return Decoder.decode(
        payload,
        in -> {
          in.version("a collection message", FORMAT);
          return MESSAGES.read(in);
        });
  }

  private static void writeReadRoots(ReadRoots read, Encoder out) {
    out.varint(read.revision()).bytes(read.after()).varint(read.limit());
  }

  private static ReadRoots readReadRoots(Decoder in) {
    return new ReadRoots(in.natural(), in.bytes(RegisterKey.MAX_BYTES), limit(in));
  }

  private static void writeSweep(Sweep sweep, Encoder out) {
    out.varint(sweep.revision()).optional(sweep.after(), FragmentId::write).varint(sweep.last());
    out.list(sweep.marked(), (mark, each) -> each.fixed64(mark)).varint(sweep.limit());
  }

  private static Sweep readSweep(Decoder in) {
    return new Sweep(
        in.natural(),
        in.optional(FragmentId::read),
        in.natural(),
        in.list(MAX_BATCH, Decoder::fixed64),
        limit(in));
  }

  private static void writeRoots(Roots roots, Encoder out) {
    out.list(roots.roots(), (root, each) -> each.varint(root.inode()).bytes(root.genesis()));
    out.optional(roots.next(), (key, each) -> each.bytes(key));
  }

  private static Roots readRoots(Decoder in) {
    return new Roots(
        in.list(MAX_BATCH, each -> new Root(each.natural(), each.bytes(Request.MAX_STRICT_BYTES))),
        in.optional(each -> each.bytes(RegisterKey.MAX_BYTES)));
  }

  private static void writeSizedRoots(Message.SizedRoots sized, Encoder out) {
    writeRoots(sized.roots(), out);
    out.list(sized.lengths(), (length, each) -> each.varint(length));
  }

  private static Message.SizedRoots readSizedRoots(Decoder in) {
    return new Message.SizedRoots(
        readRoots(in), in.list(MAX_BATCH, each -> each.count(Request.MAX_STRICT_BYTES)));
  }

  private static int limit(Decoder in) {
    int limit = in.count(MAX_BATCH);
    if (limit == 0) {
      throw new MalformedException("a batch cannot be empty");
    }
    return limit;
  }
}
