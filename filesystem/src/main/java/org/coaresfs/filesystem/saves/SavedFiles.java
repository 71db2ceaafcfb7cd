package org.coaresfs.filesystem.saves;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;

/**
 * The open regular files, and the names under which files were last found: an open brings only the
 * inode, but its look-up came moments before. Its monitor guards it.
 */
final class SavedFiles {
  private static final int MAX_RECENT_NAMES = 100_000;

  private record Use(SavedFile file, int handles) {}

  private final Updater updater;
  private final Map<Long, Use> open = new HashMap<>();

  /** Oldest first. */
  private final Map<Long, Name> recentNames = new LinkedHashMap<>();

  SavedFiles(Updater updater) {
    this.updater = updater;
  }

  synchronized void found(long inode, Name name) {
    recentNames.remove(inode);
    recentNames.put(inode, name);
    if (recentNames.size() > MAX_RECENT_NAMES) {
      recentNames.remove(recentNames.keySet().iterator().next());
    }
  }

  synchronized void renamed(long inode, Name name) {
    found(inode, name);
    ifOpen(inode).ifPresent(file -> file.named(name));
  }

  /** Empty if the inode has no known name. Otherwise it needs one {@link #release}. */
  synchronized Optional<SavedFile> acquire(long inode) {
    Name name = recentNames.get(inode);
    Use use = open.get(inode);
    if (use == null) {
      if (name == null) {
        return Optional.empty();
      }
      use = new Use(new SavedFile(updater, name), 0);
    } else if (name != null) {
      use.file.named(name);
    }
    open.put(inode, new Use(use.file, use.handles + 1));
    return Optional.of(use.file);
  }

  synchronized void release(long inode) {
    open.computeIfPresent(
        inode, (key, use) -> use.handles == 1 ? null : new Use(use.file, use.handles - 1));
  }

  synchronized Optional<SavedFile> ifOpen(long inode) {
    return Optional.ofNullable(open.get(inode)).map(Use::file);
  }

  synchronized List<SavedFile> all() {
    return open.values().stream().map(Use::file).toList();
  }
}
