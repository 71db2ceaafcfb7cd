package org.coaresfs.consensus.disk;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import org.apache.ratis.server.storage.RaftStorage;
import org.apache.ratis.statemachine.SnapshotInfo;
import org.apache.ratis.statemachine.SnapshotRetentionPolicy;
import org.apache.ratis.statemachine.StateMachineStorage;
import org.apache.ratis.util.FileUtils;
import org.jspecify.annotations.Nullable;

/**
 * The snapshots in Ratis's state-machine directory, which Ratis replaces whole when it installs
 * one. Changed by the thread that applies entries; {@code latest} is read by any.
 */
public final class Snapshots implements StateMachineStorage {
  /** The one before the latest may still be on its way to a follower. */
  private static final int KEPT = 2;

  private record Latest(Snapshot snapshot, SnapshotInfo info) {}

  private final VoterFiles files;
  private volatile @Nullable Latest latest;

  public Snapshots(VoterFiles files) {
    this.files = files;
  }

  public Optional<Snapshot> latest() {
    return Optional.ofNullable(latest).map(Latest::snapshot);
  }

  @Override
  public @Nullable SnapshotInfo getLatestSnapshot() {
    return Optional.ofNullable(latest).map(Latest::info).orElse(null);
  }

  /**
   * Opens a new working copy of the latest snapshot, which an {@link Inspection} or an {@link
   * Arrival} has checked. With no snapshot it is empty, and the log begins at its first entry.
   */
  public RocksStore restore() throws IOException {
    Path working = files.working();
    FileUtils.deleteFully(working);
    Files.createDirectories(working);
    Map.Entry<Position, Path> last = Snapshot.in(files.snapshots()).lastEntry();
    if (last == null) {
      return RocksStore.create(working);
    }
    Snapshot snapshot =
        Snapshot.open(last.getValue(), last.getKey())
            .orElseThrow(() -> new DamageException(last.getValue(), "it has no digests"));
    adopt(snapshot);
    for (Path file : snapshot.files()) {
      Path copy = working.resolve(file.getFileName());
      // RocksDB never changes a table file, so the two may share it.
      if (Digest.isTable(file)) {
        Files.createLink(copy, file);
      } else {
        Files.copy(file, copy);
      }
    }
    return RocksStore.open(working);
  }

  public void take(RocksStore store, Position at) throws IOException {
    if (latest().filter(snapshot -> snapshot.position().equals(at)).isPresent()) {
      return;
    }
    Path unfinished = files.snapshots().resolve("unfinished");
    FileUtils.deleteFully(unfinished);
    store.checkpoint(unfinished);
    Snapshot taken = Snapshot.seal(unfinished, at, latest().map(Snapshot::tables).orElse(Map.of()));
    taken.sync();
    FileUtils.deleteFully(files.snapshots().resolve(Snapshot.name(at)));
    adopt(taken.moveTo(files.snapshots()));
  }

  private void adopt(Snapshot snapshot) throws IOException {
    Durable.syncUpTo(files.home(), snapshot.directory());
    latest = new Latest(snapshot, snapshot.info());
  }

  @Override
  public void cleanupOldSnapshots(SnapshotRetentionPolicy policy) throws IOException {
    NavigableMap<Position, Path> snapshots = Snapshot.in(files.snapshots());
    while (snapshots.size() > KEPT) {
      FileUtils.deleteFully(snapshots.pollFirstEntry().getValue());
    }
  }

  @Override
  public void init(RaftStorage storage) {}

  @Override
  public void format() {}

  @Override
  public File getSnapshotDir() {
    return files.snapshots().toFile();
  }
}
