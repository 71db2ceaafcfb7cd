package org.coaresfs.fragmentation.index;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.coaresfs.protocol.BlockId;

/**
 * Shortens a root by moving its entries into pages. It rewrites only the pages that the root names
 * in part, and a neighbour where a page would be too empty, so k edits cost O(k log n) pages. Owned
 * by one thread.
 */
public final class IndexWriter {
  private final Pages stored;
  private final Function<IndexPage, BlockId> store;
  private final int fanOut;
  private final int leastFill;
  private final Map<BlockId, IndexPage> written = new HashMap<>();

  /**
   * Prepares to write pages of at most {@code fanOut} entries.
   *
   * @param store begins to store a page, and gives its id
   */
  public IndexWriter(Pages stored, Function<IndexPage, BlockId> store, int fanOut) {
    if (fanOut < 4 || fanOut > EntryCodec.MAX_ENTRIES) {
      throw new IllegalArgumentException("an index page cannot have " + fanOut + " entries");
    }
    this.stored = stored;
    this.store = store;
    this.fanOut = fanOut;
    this.leastFill = Math.max(2, fanOut / 4);
  }

  /** The same content in at most {@code limit} entries. The root must hold no inline data. */
  public List<Entry> fold(List<Entry> root, int limit) throws IOException {
    List<Entry> opened = new ArrayList<>();
    openPartialPages(root, opened);
    List<Entry> folded = Entries.joined(opened);
    for (int height = 0; folded.size() > Math.max(1, limit); height++) {
      folded = foldLevel(folded, height);
    }
    return folded;
  }

  private void openPartialPages(List<Entry> entries, List<Entry> opened) throws IOException {
    for (Entry entry : entries) {
      if (entry instanceof Subtree tree && !tree.isWhole()) {
        openPartialPages(tree.children(this::load), opened);
      } else {
        opened.add(entry);
      }
    }
  }

  /** Moves every entry of this height into a page. No entry is lower. */
  private List<Entry> foldLevel(List<Entry> entries, int height) throws IOException {
    Deque<Entry> ahead = new ArrayDeque<>(entries);
    Deque<Entry> done = new ArrayDeque<>();
    Deque<Entry> run = new ArrayDeque<>();
    while (!ahead.isEmpty()) {
      Entry next = ahead.removeFirst();
      if (next.height() == height) {
        run.addLast(next);
      } else if (isTooShort(run)) {
        List<Entry> children = ((Subtree) next).children(this::load);
        for (int i = children.size() - 1; i >= 0; i--) {
          ahead.addFirst(children.get(i));
        }
      } else {
        paginate(run, done);
        done.addLast(next);
      }
    }
    while (isTooShort(run) && !done.isEmpty()) {
      done.addAll(((Subtree) done.removeLast()).children(this::load));
      while (!done.isEmpty() && done.getLast().height() == height) {
        run.addFirst(done.removeLast());
      }
    }
    paginate(run, done);
    return new ArrayList<>(done);
  }

  private boolean isTooShort(Deque<Entry> run) {
    return !run.isEmpty() && run.size() < leastFill;
  }

  /** Empties the run into pages that are evenly filled. */
  private void paginate(Deque<Entry> run, Deque<Entry> done) {
    for (int pagesLeft = (run.size() + fanOut - 1) / fanOut; pagesLeft > 0; pagesLeft--) {
      List<Entry> entries = new ArrayList<>();
      for (int count = run.size() / pagesLeft; count > 0; count--) {
        entries.add(run.removeFirst());
      }
      IndexPage page = new IndexPage(entries);
      BlockId id = store.apply(page);
      written.put(id, page);
      done.addLast(page.named(id));
    }
  }

  private IndexPage load(BlockId id) throws IOException {
    IndexPage page = written.get(id);
    return page != null ? page : stored.load(id);
  }
}
