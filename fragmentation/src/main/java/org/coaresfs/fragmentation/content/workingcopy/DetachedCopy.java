package org.coaresfs.fragmentation.content.workingcopy;

import java.io.IOException;
import java.util.List;
import org.coaresfs.fragmentation.blocks.Uploads;
import org.coaresfs.fragmentation.index.Entry;
import org.coaresfs.fragmentation.index.FileTimes;

/** What a working copy showed when its changes were taken out of it, with their blocks. */
public record DetachedCopy(List<Entry> root, FileTimes times, List<Uploads> blocks) {
  /** The root, inline wherever a block may not be on the nodes. */
  public List<Entry> readable() {
    List<Entry> entries = root;
    for (Uploads uploads : blocks) {
      entries = uploads.inlineUnsent(entries);
    }
    return entries;
  }

  public void awaitStored() throws IOException {
    for (Uploads uploads : blocks) {
      uploads.awaitStored(root);
    }
  }

  public void release() {
    blocks.forEach(Uploads::close);
  }
}
