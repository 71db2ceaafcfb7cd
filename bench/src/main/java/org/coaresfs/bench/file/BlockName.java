package org.coaresfs.bench.file;

import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The paper's block id: the file, the client that made the block, and that client's count. */
public record BlockName(long file, long client, long sequence) {
  /** Clients count their blocks from 1, so no other block has this name. */
  public static BlockName genesis(long file) {
    return new BlockName(file, 0, 0);
  }

  public RegisterKey key() {
    Encoder out = new Encoder();
    write(out);
    return new RegisterKey(out.toBytes());
  }

  static BlockName read(Decoder in) {
    return new BlockName(in.fixed64(), in.fixed64(), in.natural());
  }

  void write(Encoder out) {
    out.fixed64(file).fixed64(client).varint(sequence);
  }
}
