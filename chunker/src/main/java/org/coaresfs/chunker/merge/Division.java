package org.coaresfs.chunker.merge;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.chunker.BlockDivider;
import org.coaresfs.chunker.merge.Content.Block;

/** Block sizes, with which ranges of differently stored versions can be cut alike. */
public record Division(int minBytes, int averageBytes, int maxBytes) {
  private static final int READ_BYTES = 1 << 20;

  private static final int FINE_BLOCKS_PER_BLOCK = 64;
  private static final int MAX_FINE_BLOCKS = 1 << 16;

  /** The fingerprint's window. With shorter blocks, cuts are slow to fall in step after an edit. */
  private static final int FINE_MIN_BYTES = 48;

  /** Much smaller sizes, but large enough to cut a range of this length in bounded memory. */
  Division finer(long length) {
    long wanted = Math.max(averageBytes / FINE_BLOCKS_PER_BLOCK, length / MAX_FINE_BLOCKS);
    int average = Math.toIntExact(Math.max(2L * FINE_MIN_BYTES, wanted));
    return new Division(FINE_MIN_BYTES, average, average * 8);
  }

  List<Block> divide(Content content, Range range) {
    var divider = new BlockDivider(minBytes, averageBytes, maxBytes);
    MessageDigest digest = sha256();
    var blocks = new ArrayList<Block>();
    for (long position = range.start(); position < range.end(); position += READ_BYTES) {
      byte[] data = new Range(position, range.end()).head(READ_BYTES).readFrom(content);
      int offset = 0;
      while (offset < data.length) {
        int earlier = divider.pendingBytes();
        int taken = divider.scan(data, offset, data.length - offset);
        if (taken == BlockDivider.NO_BOUNDARY) {
          digest.update(data, offset, data.length - offset);
          break;
        }
        digest.update(data, offset, taken);
        blocks.add(new Block(ByteBuffer.wrap(digest.digest()), (long) earlier + taken));
        offset += taken;
      }
    }
    if (divider.pendingBytes() > 0) {
      blocks.add(new Block(ByteBuffer.wrap(digest.digest()), divider.pendingBytes()));
    }
    return blocks;
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java platform has SHA-256", e);
    }
  }
}
