package org.coaresfs.fragmentation.merge;

import java.io.IOException;
import java.util.List;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.protocol.BlockId;

/**
 * A version of a file, spelled out so that it needs no index page. Its data blocks may have been
 * collected.
 *
 * @param contentId equal for two editions only if their bytes are
 */
public record Edition(long contentId, List<Extent> extents) {
  /** The base of a writer who has seen no content. */
  public static final Edition EMPTY = new Edition(0, List.of());

  private static final Extent NEVER_STORED = Extent.Stored.whole(new BlockId(0, 0, 0, 0), 1);

  public Edition {
    extents = Entries.joined(extents).stream().map(Extent.class::cast).toList();
  }

  public static Edition of(FileVersion version) throws IOException {
    return new Edition(version.contentId(), version.extents());
  }

  /** A former version, which is {@link #lost} if its index has been collected. */
  public static Edition ofFormer(FileVersion version) throws IOException {
    try {
      return of(version);
    } catch (IOException e) {
      if (!EditionContent.isCollected(e)) {
        throw e;
      }
      return lost(version.contentId());
    }
  }

  /** A base of which only the id is left. It has no block in common with any other edition. */
  public static Edition lost(long contentId) {
    return new Edition(contentId, List.of(NEVER_STORED));
  }

  public long size() {
    return Entries.length(extents);
  }
}
