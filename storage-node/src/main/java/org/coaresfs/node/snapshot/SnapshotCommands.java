package org.coaresfs.node.snapshot;

import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import org.coaresfs.fragmentation.tree.SnapshotRoot;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.node.admin.AdminListener;
import org.coaresfs.node.admin.AdminReply;
import org.coaresfs.node.admin.SnapshotListing;
import org.coaresfs.node.admin.StatusText;
import org.coaresfs.node.settings.Levels;
import org.coaresfs.protocol.codec.Bytes;

/** The admin commands on snapshots. It has no state of its own. */
public record SnapshotCommands(Snapshotter snapshots, Levels levels) {
  /** Short enough for a list of as many snapshots as there may be to fit one answer. */
  private static final int MAX_NAME_BYTES = 100;

  /** Gives the lines that report on the command. */
  public List<String> create(String name, AdminListener listener) throws IOException {
    check(name);
    levels.require();
    try {
      SnapshotRecord taken =
          snapshots.take(
              name,
              false,
              (stage, files) -> listener.progress(new AdminReply.Progress(stage, files, 0)));
      SnapshotRoot root = SnapshotRoot.decode(taken.root());
      return List.of(
          "Took snapshot %s of %s %s, which stored %s. Mounts show it in .coaresfs/snapshots."
              .formatted(
                  name,
                  root.files(),
                  root.files() == 1 ? "file" : "files",
                  StatusText.size(root.writtenBytes())));
    } catch (ErrnoException e) {
      throw AdminException.failed(SnapshotRefusals.explain(e, name));
    }
  }

  public List<String> delete(String name) throws IOException {
    check(name);
    levels.require();
    try {
      snapshots.delete(name);
      return List.of("Deleted snapshot " + name + ". Collection frees what only it held.");
    } catch (ErrnoException e) {
      throw AdminException.failed(SnapshotRefusals.explain(e, name));
    }
  }

  public List<String> list(boolean json) throws IOException {
    levels.require();
    SnapshotListing listing =
        new SnapshotListing(snapshots.list().stream().map(SnapshotCommands::describe).toList());
    return json ? List.of(listing.toJson()) : listing.lines();
  }

  private static SnapshotListing.Snapshot describe(SnapshotRecord snapshot) {
    SnapshotRoot root = SnapshotRoot.decode(snapshot.root());
    return new SnapshotListing.Snapshot(
        snapshot.name(),
        snapshot.time().truncatedTo(ChronoUnit.SECONDS).toString(),
        snapshot.scheduled(),
        root.files(),
        root.writtenBytes());
  }

  private static void check(String name) {
    if (Set.of("", ".", "..").contains(name)
        || Bytes.utf8(name).length() > MAX_NAME_BYTES
        || !name.codePoints().allMatch(SnapshotCommands::suitsName)) {
      throw AdminException.usage(
          "that is no name for a snapshot; give a directory's name of at most "
              + MAX_NAME_BYTES
              + " bytes, without slashes, double quotes or control characters");
    }
  }

  /** The replacement character stands for bytes that the command line could not decode. */
  private static boolean suitsName(int character) {
    return "/\\\"\uFFFD".indexOf(character) < 0
        && !Character.isISOControl(character)
        && Character.getType(character) != Character.SURROGATE;
  }
}
