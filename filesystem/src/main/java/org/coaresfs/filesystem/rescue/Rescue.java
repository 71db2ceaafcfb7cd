package org.coaresfs.filesystem.rescue;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.coaresfs.filesystem.Caller;
import org.coaresfs.filesystem.DirectoryHandle;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.update.ConflictCopy;
import org.coaresfs.filesystem.update.Name;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.content.UnsavedVersion;
import org.coaresfs.fragmentation.merge.Edition;
import org.coaresfs.protocol.codec.Bytes;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each version that a client sets aside as a conflict copy, or if that fails as a local file.
 * One thread of its own does that, and tries once, so that versions do not pile up. Thread-safe.
 */
public final class Rescue {
  private static final Logger LOG = LoggerFactory.getLogger(Rescue.class);
  private static final int PAGE_ENTRIES = 256;

  private final Volume volume;
  private final List<Path> localDirectories;
  private final Set<UnsavedVersion> waiting = ConcurrentHashMap.newKeySet();

  /** Its queue holds no more than was within the write budget. */
  private final Executor thread =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(),
          task -> {
            Thread daemon = new Thread(task, "rescue");
            daemon.setDaemon(true);
            return daemon;
          });

  private Rescue(Volume volume, List<Path> localDirectories) {
    this.volume = volume;
    this.localDirectories = localDirectories;
  }

  /** Local files go to the first of the directories that takes them. */
  public static Rescue watch(Volume volume, List<Path> localDirectories) {
    Rescue rescue = new Rescue(volume, List.copyOf(localDirectories));
    volume.contents().onSetAside(rescue::accept);
    return rescue;
  }

  /** Completes when everything that was set aside so far has been dealt with. */
  public CompletableFuture<Void> finished() {
    return CompletableFuture.runAsync(() -> {}, thread);
  }

  /** Writes all that is not on the volume yet to local files, and gives those. It calls no node. */
  public List<Path> leaveLocally() {
    List<UnsavedVersion> unsaved = new ArrayList<>(volume.contents().uncommitted());
    unsaved.addAll(waiting);
    return unsaved.stream().flatMap(version -> keepLocally(version).stream()).toList();
  }

  private void accept(UnsavedVersion version) {
    waiting.add(version);
    thread.execute(() -> keep(version));
  }

  private void keep(UnsavedVersion version) {
    try {
      if (!version.entries().isEmpty()) {
        LOG.warn(
            "Writes to inode {} have given way to another host's. They are kept as {}",
            version.inode(),
            keepBeside(version));
      }
    } catch (IOException | RuntimeException e) {
      LOG.warn("Cannot make a conflict copy of inode {}: {}", version.inode(), e.getMessage());
      keepLocally(version);
    } finally {
      waiting.remove(version);
      version.close();
    }
  }

  private Name keepBeside(UnsavedVersion version) throws IOException {
    Edition edition = Edition.of(version.store());
    Stat original = volume.fileSystem().stat(version.inode());
    Caller owner = new Caller(original.uid(), original.gid(), 0);
    long parent = volume.parentOf(version.inode());
    Name name = new Name(parent, nameIn(parent, version.inode()));
    try (ConflictCopy copy = ConflictCopy.create(Updater.of(volume), owner, name, original)) {
      try {
        copy.keep(edition);
      } catch (IOException e) {
        copy.withdraw();
        throw e;
      }
      return copy.name();
    }
  }

  private Bytes nameIn(long parent, long inode) throws IOException {
    try (DirectoryHandle directory =
        volume.fileSystem().openDirectory(parent, FileSystem.Admission.ANY)) {
      List<DirectoryHandle.Entry> page = directory.read(0, PAGE_ENTRIES);
      while (!page.isEmpty()) {
        for (DirectoryHandle.Entry entry : page) {
          if (entry.stat().inode() == inode) {
            return entry.name();
          }
        }
        page = directory.read(page.get(page.size() - 1).nextOffset(), PAGE_ENTRIES);
      }
    }
    return recentName(inode);
  }

  private Bytes recentName(long inode) {
    return volume.recentName(inode).orElse(Bytes.utf8("inode-" + inode));
  }

  private Optional<Path> keepLocally(UnsavedVersion version) {
    long inode = version.inode();
    for (Path directory : localDirectories) {
      try {
        Path copy =
            LocalCopy.write(directory, inode, recentName(inode).toUtf8(), version.entries());
        LOG.warn("Writes to inode {} are not on the volume. They are kept in {}", inode, copy);
        return Optional.of(copy);
      } catch (IOException e) {
        LOG.warn("Cannot keep the writes to inode {} in {}: {}", inode, directory, e.toString());
      }
    }
    LOG.error("Writes to inode {} are lost: no local directory takes them", inode);
    return Optional.empty();
  }
}
