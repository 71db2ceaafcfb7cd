package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.protocol.BlockId;

/** Visits the pages of a tree that an earlier one does not have. Owned by one thread. */
final class TreeWalk {
  /** Hears of a leaf whose rows the earlier tree does not have in one leaf. */
  interface LeafVisitor {
    void leaf(PageReference leaf) throws IOException;
  }

  private final PageFinder walked;
  private final BlockSource source;
  private final PackVisitor packs;
  private final LeafVisitor leaves;
  private final Map<Integer, BlockId> lastPack = new HashMap<>();

  TreeWalk(
      Optional<PageReference> walked, BlockSource source, PackVisitor packs, LeafVisitor leaves) {
    this.walked = new PageFinder(walked, source);
    this.source = source;
    this.packs = packs;
    this.leaves = leaves;
  }

  /** Equal bytes may lie in another pack, but all that they refer to is the same. */
  void visit(PageReference page) throws IOException {
    Optional<PageReference> same = walked.find(page.height(), page.lastKey(), page.digest());
    BlockId pack = page.place().block();
    if (same.filter(known -> known.place().block().equals(pack)).isEmpty()
        && !pack.equals(lastPack.put(page.height(), pack))) {
      packs.pack(pack, page.place().blockBytes());
    }
    if (same.isPresent()) {
      return;
    } else if (page.height() == 0) {
      leaves.leaf(page);
      return;
    }
    for (PageReference child : PageCodec.children(page, source)) {
      visit(child);
    }
  }
}
