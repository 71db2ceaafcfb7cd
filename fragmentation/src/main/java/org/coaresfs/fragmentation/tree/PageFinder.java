package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Finds the pages of an earlier tree, reading none of its leaves. It remembers the last page of
 * each height, which suits questions in key order. Owned by one thread.
 */
final class PageFinder {
  private record Opened(PageReference page, List<PageReference> children) {}

  private final Optional<PageReference> root;
  private final BlockSource source;
  private final Map<Integer, Opened> path = new HashMap<>();

  PageFinder(Optional<PageReference> root, BlockSource source) {
    this.root = root;
    this.source = source;
  }

  /** The page with these very bytes, if the tree has it. */
  Optional<PageReference> find(int height, Bytes lastKey, Bytes digest) throws IOException {
    if (root.isEmpty() || root.get().lastKey().compareTo(lastKey) < 0) {
      return Optional.empty();
    }
    PageReference page = root.get();
    while (page.height() > height) {
      page = covering(children(page), lastKey);
    }
    return page.height() == height && page.digest().equals(digest)
        ? Optional.of(page)
        : Optional.empty();
  }

  private List<PageReference> children(PageReference page) throws IOException {
    Opened opened = path.get(page.height());
    if (opened == null || !opened.page().equals(page)) {
      opened = new Opened(page, PageCodec.children(page, source));
      path.put(page.height(), opened);
    }
    return opened.children();
  }

  private static PageReference covering(List<PageReference> pages, Bytes key) {
    int low = 0;
    int high = pages.size() - 1;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (pages.get(middle).lastKey().compareTo(key) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return pages.get(low);
  }
}
