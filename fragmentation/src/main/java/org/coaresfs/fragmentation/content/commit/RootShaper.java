package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.util.List;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.content.ContentSettings;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.index.Entries;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.Extent;
import org.coaresfs.fragmentation.index.IndexWriter;

/** Makes an edited root fit a genesis block. Most roots do as they are, and need no put. */
final class RootShaper {
  private RootShaper() {}

  /** Gives the root to commit, and begins the uploads that it needs. */
  static List<Entry> shape(List<Entry> edited, SharedResources resources, Uploads uploads)
      throws IOException {
    ContentSettings settings = resources.settings();
    List<Entry> root = Entries.joined(edited);
    // A final hole is not counted, so that no truncation ever needs room for a page.
    boolean endsInHole = !root.isEmpty() && root.get(root.size() - 1) instanceof Extent.Hole;
    boolean tooLong = root.size() - (endsInHole ? 1 : 0) > settings.fanOut();
    if (tooLong || Entries.inlineBytes(root) > settings.inlineBytes()) {
      root = Entries.joined(uploads.pack(List.of(root)).get(0));
    }
    if (tooLong) {
      IndexWriter writer =
          new IndexWriter(resources.blocks().pages(), uploads::startPage, settings.fanOut());
      return writer.fold(root, settings.fanOut() / 4);
    }
    return resources.index().measured(root);
  }
}
