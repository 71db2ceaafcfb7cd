package org.coaresfs.filesystem.saves;

import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import org.coaresfs.filesystem.FileHandle;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.FileVersion;
import org.jspecify.annotations.Nullable;

/**
 * What all handles of one inode share: its name, and the save in progress. The lock orders every
 * change against publishing, so that none lands in a draft that has just been put away.
 */
final class SavedFile {
  /** A call on the file. */
  interface Call<T> {
    T run() throws IOException;
  }

  /** Something to do with a save. */
  interface Step {
    void run(SaveInPlace save, Name name) throws IOException;
  }

  private final Updater updater;
  private final ReentrantLock lock = new ReentrantLock();

  /** The handles that emptied the file for the save. It ends with the last of them. */
  private final Set<FileHandle> savers = new HashSet<>();

  private volatile Name name;
  private volatile @Nullable SaveInPlace save;

  SavedFile(Updater updater, Name name) {
    this.updater = updater;
    this.name = name;
  }

  Name name() {
    return name;
  }

  void named(Name newName) {
    name = newName;
  }

  /**
   * Empties the file for this mount alone.
   *
   * @param displaced the former file's content, if this one is new and took over its name
   */
  void beginSave(Save begun, FileHandle saver, Optional<FileVersion> displaced) throws IOException {
    lock.lock();
    try {
      SaveInPlace current = save;
      if (current == null || !current.isShowing()) {
        endSave();
        current = newSave(begun, saver, displaced);
        save = current;
      }
      savers.add(saver);
      current.empty(saver.content());
    } finally {
      lock.unlock();
    }
  }

  /** Empties the draft, and writes to it too, if another's save is showing. */
  boolean joinSave(FileHandle saver) throws IOException {
    lock.lock();
    try {
      SaveInPlace current = save;
      if (current == null || !current.isShowing()) {
        return false;
      }
      savers.add(saver);
      current.empty(saver.content());
      return true;
    } finally {
      lock.unlock();
    }
  }

  /** Makes a call, in which a saver finds its own draft rather than the merged file. */
  <T> T use(@Nullable FileHandle handle, Call<T> call) throws IOException {
    lock.lock();
    try {
      SaveInPlace current = save;
      if (current != null && savers.contains(handle)) {
        current.show(true);
      }
      return call.run();
    } finally {
      lock.unlock();
    }
  }

  /** Whether the file's bytes on this mount are a draft's. It needs no lock. */
  boolean showsDraft() {
    SaveInPlace current = save;
    return current != null && current.isShowing();
  }

  void withSave(Step step) throws IOException {
    lock.lock();
    try {
      SaveInPlace current = save;
      if (current != null) {
        step.run(current, name);
      }
    } finally {
      lock.unlock();
    }
  }

  void closing(FileHandle handle) throws IOException {
    withSave(
        (current, currentName) -> {
          if (savers.remove(handle) && savers.isEmpty()) {
            try {
              current.publish(currentName);
            } catch (IOException e) {
              current.giveUp();
              throw e;
            } finally {
              endSave();
            }
          }
        });
  }

  private SaveInPlace newSave(Save begun, FileHandle saver, Optional<FileVersion> displaced)
      throws IOException {
    var publisher = new Publisher(updater, begun, saver.inode());
    try {
      if (displaced.isPresent()) {
        publisher.succeed(displaced.get());
      }
      return new SaveInPlace(begun, publisher, saver.content().divert(false));
    } catch (IOException | RuntimeException e) {
      publisher.close();
      throw e;
    }
  }

  private void endSave() throws IOException {
    SaveInPlace ended = save;
    save = null;
    savers.clear();
    if (ended != null) {
      ended.close();
    }
  }
}
