package org.coaresfs.node.repair;

import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.message.UnionCodec;

/** What one node's repair asks of another's. Each is answered with a {@link RepairPage}. */
sealed interface RepairCall {

  /** The writes that followed the cursor. */
  record Changes(Cursor after) implements RepairCall {}

  /** The blocks, or else the registers, that the node holds above a key. */
  record Inventory(boolean blocks, Bytes after) implements RepairCall {}

  /**
   * Has the node compare all that it holds with its peers. Answered with a {@link Repair.Report}.
   */
  record CompareNow() implements RepairCall {}

  /** The calls' format. */
  final class Codec {
    private static final int FORMAT = 1;

    private static final UnionCodec<RepairCall> CODEC =
        new UnionCodec<RepairCall>()
            .add(
                1,
                Changes.class,
                (call, out) -> call.after().write(out),
                in -> new Changes(Cursor.read(in)))
            .add(
                2,
                Inventory.class,
                (call, out) -> out.bool(call.blocks()).bytes(call.after()),
                in -> new Inventory(in.bool(), in.bytes(RegisterKey.MAX_BYTES)))
            .add(3, CompareNow.class, (call, out) -> {}, in -> new CompareNow());

    private Codec() {}
  }

  default Bytes encode() {
    Encoder out = new Encoder().u8(Codec.FORMAT);
    Codec.CODEC.write(this, out);
    return out.toBytes();
  }

  static RepairCall decode(Bytes payload) {
    return Decoder.decode(
        payload,
        in -> {
          in.version("a repair call", Codec.FORMAT);
          return Codec.CODEC.read(in);
        });
  }
}
