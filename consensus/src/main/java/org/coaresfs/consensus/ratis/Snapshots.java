package org.coaresfs.consensus.ratis;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.ratis.server.protocol.TermIndex;
import org.apache.ratis.server.storage.FileInfo;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.SnapshotRetentionPolicy;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.statemachine.impl.FileListSnapshotInfo;
import org.apache.ratis.util.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * The state's snapshots: RocksDB checkpoints in Ratis's state-machine directory, which Ratis
 * replaces whole when it installs one. Changed by the thread that applies entries; {@code latest}
 * is read by any.
 */
final class Snapshots implements StateMachineStorage {
  private static final Pattern NAME = Pattern.compile("snapshot-(\\d+)-(\\d+)");

  /** The one before the latest may still be on its way to a follower. */
  private static final int KEPT = 2;

  private volatile @Nullable Path directory;
  private volatile @Nullable SnapshotInfo latest;

  @Override
  public void init(RaftStorage storage) throws IOException {
    directory = Files.createDirectories(storage.getStorageDir().getStateMachineDir().toPath());
  }

  @Override
  public @Nullable SnapshotInfo getLatestSnapshot() {
    return latest;
  }

  /** Makes the directory a copy of the latest snapshot, or empty if there is none. */
  void restore(Path working) throws IOException {
    FileUtils.deleteFully(working);
    Files.createDirectories(working);
    Map.Entry<TermIndex, Path> last = all().lastEntry();
    if (last != null) {
      for (FileInfo info : adopt(last.getKey(), last.getValue()).getFiles()) {
        Path copy = working.resolve(info.getPath().getFileName());
        // RocksDB never changes a table file, so the two may share it.
        if (copy.toString().endsWith(".sst")) {
          Files.createLink(copy, info.getPath());
        } else {
          Files.copy(info.getPath(), copy);
        }
      }
    }
  }

  void take(RocksStore store, TermIndex at) throws IOException {
    Path finished = directory().resolve("snapshot-" + at.getTerm() + "-" + at.getIndex());
    if (!Files.exists(finished)) {
      Path unfinished = directory().resolve("unfinished");
      FileUtils.deleteFully(unfinished);
      store.checkpoint(unfinished);
      Files.move(unfinished, finished, StandardCopyOption.ATOMIC_MOVE);
    }
    adopt(at, finished);
  }

  /** Syncs a snapshot, which Ratis does not do for one it installs, and makes it the latest. */
  private SnapshotInfo adopt(TermIndex at, Path snapshot) throws IOException {
    List<FileInfo> files = new ArrayList<>();
    for (Path file : list(snapshot)) {
      if (Files.size(file) > 0 && !file.toString().endsWith(".md5")) {
        sync(file);
        files.add(new FileInfo(file, null));
      }
    }
    for (Path folder : List.of(snapshot, directory(), directory().resolve(".."))) {
      sync(folder);
    }
    SnapshotInfo info = new FileListSnapshotInfo(files, at);
    latest = info;
    return info;
  }

  @Override
  public void cleanupOldSnapshots(SnapshotRetentionPolicy policy) throws IOException {
    NavigableMap<TermIndex, Path> snapshots = all();
    while (snapshots.size() > KEPT) {
      FileUtils.deleteFully(snapshots.pollFirstEntry().getValue());
    }
  }

  @Override
  public void format() {}

  @Override
  public File getSnapshotDir() {
    return directory().toFile();
  }

  private NavigableMap<TermIndex, Path> all() throws IOException {
    NavigableMap<TermIndex, Path> snapshots = new TreeMap<>();
    for (Path snapshot : list(directory())) {
      Matcher name = NAME.matcher(snapshot.getFileName().toString());
      if (name.matches()) {
        snapshots.put(
            TermIndex.valueOf(Long.parseLong(name.group(1)), Long.parseLong(name.group(2))),
            snapshot);
      }
    }
    return snapshots;
  }

  private Path directory() {
    return Objects.requireNonNull(directory, "Ratis has not opened its storage");
  }

  private static List<Path> list(Path folder) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.sorted().toList();
    }
  }

  private static void sync(Path path) throws IOException {
    try (FileChannel channel = FileChannel.open(path, StandardOpenOption.READ)) {
      channel.force(true);
    }
  }
}
