package org.coaresfs.fragmentation.tree;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Reads one tree of a snapshot. Every page is checked against its digest, and one that is wrong
 * gives {@link MalformedException}. As thread-safe as its source.
 */
public final class RowTree {
  public static final int MAX_KEY_BYTES = 512;

  /** A key is never empty. */
  public record Row(Bytes key, Bytes value) {}

  private final Optional<PageReference> root;
  private final BlockSource source;

  RowTree(Optional<PageReference> root, BlockSource source) {
    this.root = root;
    this.source = source;
  }

  public Optional<Bytes> get(Bytes key) throws IOException {
    return scan(key, Bytes.EMPTY, 1).stream()
        .filter(row -> row.key().equals(key))
        .map(Row::value)
        .findFirst();
  }

  /**
   * The first {@code limit} rows whose keys are at least {@code from}, ascending. Fewer mean that
   * there are no more.
   *
   * @param to the keys are below this, unless it is empty
   */
  public List<Row> scan(Bytes from, Bytes to, int limit) throws IOException {
    List<Row> found = new ArrayList<>();
    if (limit > 0 && root.isPresent()) {
      scan(root.get(), from, to, limit, found);
    }
    return found;
  }

  /** Says whether later pages may have more to give. */
  private boolean scan(PageReference page, Bytes from, Bytes to, int limit, List<Row> found)
      throws IOException {
    if (page.lastKey().compareTo(from) < 0) {
      return true;
    } else if (page.height() > 0) {
      for (PageReference child : PageCodec.children(page, source)) {
        if (!scan(child, from, to, limit, found)) {
          return false;
        }
      }
      return true;
    }
    for (Row row : PageCodec.rows(page, source)) {
      if (!to.isEmpty() && row.key().compareTo(to) >= 0) {
        return false;
      } else if (row.key().compareTo(from) >= 0) {
        found.add(row);
        if (found.size() == limit) {
          return false;
        }
      }
    }
    return true;
  }
}
