package org.coaresfs.coares.replica;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.placement.Placement;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Drops what finalized reconfigurations have moved elsewhere, a page at a time while the node
 * serves.
 */
record RetiredData(NodeId self, ViewState state, RegisterStore registers, BlockStore blocks) {
  private static final int PAGE = 256;
  private static final List<Table> TABLES =
      List.of(Table.STRICT_TAGS, Table.STRICT_VALUES, Table.LISTS, Table.ELEMENTS);

  /**
   * Only a view that is on disk may drop anything: after a crash the node could otherwise be back
   * in an older one, without the fragments that it vouched for there. Registers share the view's
   * log. A later view with the same configurations is as good as the one that was on disk.
   */
  boolean drop() throws IOException {
    Optional<View> known = state.view();
    if (known.isEmpty() || !isViewSynced()) {
      return false;
    }
    View view = known.get();
    for (Table table : TABLES) {
      dropRows(table.key(0, Bytes.EMPTY), table.key(view.current().index(), Bytes.EMPTY));
      dropRows(
          table.key(view.current().index() + 1, Bytes.EMPTY),
          table.key(view.newest().index(), Bytes.EMPTY));
    }
    List<BlockStore.Entry> page = blocks.list(Optional.empty(), PAGE);
    while (!page.isEmpty()) {
      List<BlockStore.Entry> entries = page;
      state.during(
          now -> (isLike(view, now) || isViewSynced()) && dropFragments(now.orElse(view), entries));
      page = blocks.list(Optional.of(page.get(page.size() - 1).id()), PAGE);
    }
    return isLike(view, state.view());
  }

  private static boolean isLike(View view, Optional<View> now) {
    return now.orElse(view).configurations().equals(view.configurations());
  }

  private boolean isViewSynced() {
    CompletableFuture<Void> synced = state.synced();
    return synced.isDone() && !synced.isCompletedExceptionally();
  }

  private void dropRows(Bytes first, Bytes end) throws IOException {
    for (Bytes from = first; from.compareTo(end) < 0; ) {
      List<Bytes> keys = registers.keys(from, end, PAGE);
      if (keys.isEmpty()) {
        return;
      }
      registers.write(keys.stream().map(RegisterStore.Change::delete).toList());
      from = keys.get(keys.size() - 1);
    }
  }

  private boolean dropFragments(View view, List<BlockStore.Entry> entries) throws IOException {
    boolean dropped = false;
    for (BlockStore.Entry entry : entries) {
      if (!Placement.belongsOn(view, entry.id(), self)) {
        dropped |= blocks.delete(entry.id(), Long.MAX_VALUE);
      }
    }
    return dropped;
  }
}
