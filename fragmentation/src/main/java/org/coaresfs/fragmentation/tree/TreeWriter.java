package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.coaresfs.fragmentation.tree.RowTree.Row;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Builds a tree from ascending rows, with one open page and one open pack for each height in
 * memory. Owned by one thread.
 */
final class TreeWriter {
  /** About what a reference takes beside its key. Where the page lies must not move any cut. */
  private static final int REFERENCE_WEIGHT = 24;

  private final PageFinder base;
  private final BlockSink sink;
  private final Set<BlockId> shared;
  private final Level<Row> leaves;
  private Bytes lastKey = Bytes.EMPTY;
  private long pageBytes;

  TreeWriter(PageFinder base, BlockSink sink, Set<BlockId> shared) {
    this.base = base;
    this.sink = sink;
    this.shared = shared;
    this.leaves = new Level<>(0, Row::key, PageCodec::leaf);
  }

  void add(Bytes key, Bytes value) throws IOException {
    if (key.compareTo(lastKey) <= 0 || key.length() > RowTree.MAX_KEY_BYTES) {
      throw new IllegalArgumentException("key " + key + " is too long, or not above " + lastKey);
    }
    lastKey = key.compact();
    int weight = key.length() + value.length();
    if (leaves.cuts.endsBefore(weight)) {
      leaves.endPage();
    }
    leaves.add(new Row(lastKey, value), weight);
  }

  /** Writes what is left, and gives the root unless there were no rows. */
  Optional<PageReference> finish() throws IOException {
    return leaves.finish();
  }

  /** The size of all the tree's pages, reused or new. */
  long pageBytes() {
    return pageBytes;
  }

  private final class Level<T> {
    private final int height;
    private final Function<T, Bytes> keyOf;
    private final Function<List<T>, Bytes> codec;
    private final PageCuts cuts;
    private final PagePacker packer;
    private final List<T> open = new ArrayList<>();
    private @Nullable Level<PageReference> above;
    private long pages;

    Level(int height, Function<T, Bytes> keyOf, Function<List<T>, Bytes> codec) {
      this.height = height;
      this.keyOf = keyOf;
      this.codec = codec;
      this.cuts = new PageCuts(height);
      this.packer = new PagePacker(height, base, sink, shared);
    }

    void add(T entry, int weight) throws IOException {
      open.add(entry);
      if (cuts.endsAfter(keyOf.apply(entry), weight)) {
        endPage();
      }
    }

    void endPage() throws IOException {
      Bytes page = codec.apply(open);
      Bytes last = keyOf.apply(open.get(open.size() - 1));
      open.clear();
      pages++;
      pageBytes += page.length();
      passUp(packer.add(last, page));
    }

    private void passUp(List<PageReference> references) throws IOException {
      for (PageReference page : references) {
        if (above == null) {
          above = new Level<>(height + 1, PageReference::lastKey, PageCodec::inner);
        }
        above.add(page, page.lastKey().length() + REFERENCE_WEIGHT);
      }
    }

    Optional<PageReference> finish() throws IOException {
      if (!open.isEmpty()) {
        endPage();
      }
      passUp(packer.seal());
      if (above == null) {
        return Optional.empty();
      }
      return pages == 1 ? Optional.of(above.open.get(0)) : above.finish();
    }
  }
}
