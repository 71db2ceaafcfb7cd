package org.coaresfs.fragmentation.index;

import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The value of a file's strict register: one whole version of the file.
 *
 * @param contentId drawn afresh whenever bytes change, but not when they are merely cut again
 * @param fence the log index of the last lock that was taken over from an expired session
 * @param root the file from start to end; entries of any height may stand side by side
 */
public record GenesisBlock(long contentId, long fence, FileTimes times, List<Entry> root) {
  /** What a register that was never written stands for. */
  public static final GenesisBlock EMPTY = new GenesisBlock(0, 0, FileTimes.NONE, List.of());

  private static final int FORMAT = 1;

  public GenesisBlock {
    root = List.copyOf(root);
    if (root.size() > EntryCodec.MAX_ENTRIES) {
      throw new IllegalArgumentException("a genesis block lists too many entries");
    }
    Entries.length(root);
  }

  /** Reads a register's value, or throws {@link MalformedException}. No bytes mean no content. */
  public static GenesisBlock decode(Bytes value) {
    if (value.isEmpty()) {
      return EMPTY;
    }
    return Decoder.decode(
        value,
        in -> {
          in.version("a genesis block", FORMAT);
          return new GenesisBlock(
              in.fixed64(),
              in.natural(),
              FileTimes.read(in),
              in.list(EntryCodec.MAX_ENTRIES, EntryCodec::read));
        });
  }

  /** The register's value. */
  public Bytes encode() {
    Encoder out = new Encoder(EntryCodec.expectedBytes(root));
    times.write(out.u8(FORMAT).fixed64(contentId).varint(fence));
    return out.list(root, EntryCodec::write).toBytes();
  }

  /** The file's length. */
  public long size() {
    return Entries.length(root);
  }
}
