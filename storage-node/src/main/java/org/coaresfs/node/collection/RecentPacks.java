package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.tree.BlockSource;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.MalformedException;

/** Reads the pages of snapshots, keeping the blocks that they were last in. Owned by one thread. */
public final class RecentPacks implements BlockSource {
  private static final long CAPACITY_BYTES = 8 << 20;
  private static final int CAPACITY_BLOCKS = 4096;

  /** Fetches a whole block. */
  public interface Fetcher {
    Bytes fetch(BlockId id) throws IOException;
  }

  private final Fetcher fetcher;
  private final Map<BlockId, Bytes> packs = new LinkedHashMap<>(16, 0.75f, true);
  private long bytes;

  public RecentPacks(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  @Override
  public Bytes read(Extent.Stored part) throws IOException {
    Bytes pack = packs.get(part.block());
    if (pack == null) {
      pack = fetcher.fetch(part.block());
      packs.put(part.block(), pack);
      bytes += pack.length();
      Iterator<Bytes> oldest = packs.values().iterator();
      while (bytes > CAPACITY_BYTES || packs.size() > CAPACITY_BLOCKS) {
        bytes -= oldest.next().length();
        oldest.remove();
      }
    }
    if (pack.length() != part.blockBytes()) {
      throw new MalformedException("block " + part.block() + " has another length than is named");
    }
    return pack.slice(part.offset(), (int) part.length());
  }
}
