package org.coaresfs.cli.mount;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.coaresfs.cli.monitor.Monitor;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.Volume;
import org.coaresfs.filesystem.frozen.FrozenFileSystem;
import org.coaresfs.filesystem.saves.MergingFileSystem;
import org.coaresfs.filesystem.update.Updater;
import org.coaresfs.fragmentation.fs.ClientSettings;
import org.coaresfs.fuse.Mount;
import org.coaresfs.fuse.MountSettings;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Waiter;
import org.coaresfs.protocol.transport.NodeException;

/** A mount, and the client behind it. One thread closes it. */
public final class Mounted implements Closeable {
  /** Time for the kernel to hand over the last closes. Files that stay open get no longer. */
  private static final long DRAIN_MILLIS = 1000;

  private final LastWrites lastWrites;
  private final Mount mount;

  private Mounted(LastWrites lastWrites, Mount mount) {
    this.lastWrites = lastWrites;
    this.mount = mount;
  }

  static Mounted start(Source source, Path point, Choices choices, Monitor monitor)
      throws IOException {
    Volume volume = connect(source, monitor.metered(choices.client()), choices.startWait());
    try {
      MergingFileSystem saves =
          choices.mergeSaves() ? new MergingFileSystem(Updater.of(volume)) : null;
      FileSystem files = saves != null ? saves : volume.fileSystem();
      LastWrites lastWrites = LastWrites.of(volume, saves);
      long root = directory(files, source.directory());
      MountSettings settings = new MountSettings(point, source.text(), root, choices.kernel());
      FileSystem shown = new FrozenFileSystem(files, volume.past(), root);
      Mount mount = Mount.start(shown, volume.inspector(), settings, monitor.watch(volume));
      monitor.ready();
      return new Mounted(lastWrites, mount);
    } catch (IOException | RuntimeException e) {
      try (volume) {
        throw e;
      }
    }
  }

  /** At boot, the nodes may be starting too. */
  private static Volume connect(Source source, ClientSettings client, Duration startWait)
      throws IOException {
    long start = System.nanoTime();
    while (true) {
      try {
        return Volume.connect(source.seeds(), client);
      } catch (NodeException e) {
        if (e.kind() != NodeException.Kind.UNREACHABLE
            || System.nanoTime() - start >= startWait.toNanos()) {
          throw e;
        }
      }
      Waiter.BLOCKING.await(
          new CompletableFuture<Boolean>().completeOnTimeout(true, 1, TimeUnit.SECONDS));
    }
  }

  /** Completes when somebody has unmounted it. */
  public CompletableFuture<Void> ended() {
    return mount.ended();
  }

  /** Unmounts, commits every file and gives up the locks. */
  @Override
  public void close() throws IOException {
    try (lastWrites) {
      mount.close();
      mount
          .ended()
          .exceptionally(failure -> null)
          .completeOnTimeout(null, DRAIN_MILLIS, TimeUnit.MILLISECONDS)
          .join();
    }
  }

  private static long directory(FileSystem files, String path) throws IOException {
    Stat found = files.stat(FileSystem.ROOT);
    for (String name : path.split("/", -1)) {
      if (name.equals("..")) {
        throw Failure.usage("cannot mount " + path + "; name the directory without '..'");
      }
      try {
        found =
            name.isEmpty() || name.equals(".")
                ? found
                : files.lookup(found.inode(), Bytes.utf8(name));
      } catch (ErrnoException e) {
        throw new Failure(
            "cannot mount " + path + ": " + e.getMessage() + "; mount the root and create it there",
            e);
      }
      if (!found.isDirectory()) {
        throw new Failure("cannot mount " + path + ": '" + name + "' is not a directory; name one");
      }
    }
    return found.inode();
  }
}
