package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Packs the new pages of one height into blocks. A page's place is known only once its block is
 * full, so it holds back the references, those to reused pages too. Owned by one thread.
 */
final class PagePacker {
  private static final int PACK_BYTES = 256 << 10;
  private static final int MAX_WAITING = 8192;

  /** A page, as it will be referred to once the id and length of the open pack are known. */
  private interface Waiting {
    PageReference in(BlockId pack, int packBytes);
  }

  private final int height;
  private final PageFinder base;
  private final BlockSink sink;
  private final Set<BlockId> shared;
  private final List<Waiting> waiting = new ArrayList<>();
  private Encoder pack = new Encoder();

  PagePacker(int height, PageFinder base, BlockSink sink, Set<BlockId> shared) {
    this.height = height;
    this.base = base;
    this.sink = sink;
    this.shared = shared;
  }

  /** Takes the next page, and gives the references that are now known, in order. */
  List<PageReference> add(Bytes lastKey, Bytes page) throws IOException {
    Bytes digest = PageReference.digestOf(page);
    Optional<PageReference> reused = base.find(height, lastKey, digest);
    if (reused.isEmpty()) {
      boolean full = pack.size() + page.length() > PACK_BYTES || waiting.size() >= MAX_WAITING;
      List<PageReference> known = full ? seal() : List.of();
      int offset = pack.size();
      int length = page.length();
      pack.raw(page);
      waiting.add(
          (id, bytes) ->
              new PageReference(
                  height, lastKey, new Extent.Stored(id, bytes, offset, length), digest));
      return known;
    }
    shared.add(reused.get().place().block());
    if (waiting.isEmpty()) {
      return List.of(reused.get());
    }
    waiting.add((id, bytes) -> reused.get());
    return waiting.size() >= MAX_WAITING ? seal() : List.of();
  }

  /** Writes the open pack, if there is one, and gives the references that waited for it. */
  List<PageReference> seal() throws IOException {
    if (waiting.isEmpty()) {
      return List.of();
    }
    Bytes block = pack.toBytes();
    BlockId id = BlockId.of(block);
    sink.write(id, block);
    List<PageReference> known = waiting.stream().map(page -> page.in(id, block.length())).toList();
    waiting.clear();
    pack = new Encoder();
    return known;
  }
}
