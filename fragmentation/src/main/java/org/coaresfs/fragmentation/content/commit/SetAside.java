package org.coaresfs.fragmentation.content.commit;

import java.io.IOException;
import java.util.List;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.content.UnsavedVersion;
import org.coaresfs.fragmentation.content.resources.SharedResources;
import org.coaresfs.fragmentation.content.workingcopy.DetachedCopy;
import org.coaresfs.fragmentation.index.Entry;

/** Changes that will not be committed to their file. Thread-safe. */
public record SetAside(SharedResources resources, long inode, DetachedCopy copy)
    implements UnsavedVersion {
  @Override
  public List<Entry> entries() {
    return copy.readable();
  }

  @Override
  public FileVersion store() throws IOException {
    copy.awaitStored();
    return new StoredVersion(
        resources, resources.scheduler().randomLong(), copy.times(), copy.root());
  }

  @Override
  public void close() {
    copy.release();
  }
}
