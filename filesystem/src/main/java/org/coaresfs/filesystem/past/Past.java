package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.past.SnapshotRecord;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A volume's snapshots and history. Calls block, and give {@code EOPNOTSUPP} while some node is too
 * old for these. A path is a list of names below a directory that exists now, and neither they nor
 * their directories need exist any more. Symbolic links are not followed. History shows a viewer
 * only what the modes of the time let that user read, also within the trees that it gives.
 * Thread-safe.
 */
public interface Past {
  /** Begins the name of what a restore has not finished. Removing that is not a removal to undo. */
  String UNFINISHED = ".coaresfs-restoring-";

  /** A path, and who asks. */
  record Request(long directory, List<Bytes> path, Viewer viewer) {}

  /** Oldest first. */
  List<SnapshotRecord> snapshots() throws IOException;

  Optional<SnapshotRecord> snapshot(String name) throws IOException;

  /** The directory with this inode number in the snapshot, if it was there. No mode is checked. */
  Optional<PastEntry> open(SnapshotRecord snapshot, long directory) throws IOException;

  /** Newest first, the present one included; none if nothing is known of the path. */
  List<PastVersion> versions(Request request) throws IOException;

  /** What was removed from a directory and is not there again, the latest removal first. */
  List<PastVersion> removed(Request request) throws IOException;

  /** One of the {@link #versions}. A removed directory has what was removed along with it. */
  Optional<PastEntry> version(Request request, long id) throws IOException;

  /** The path as it was at that time, as far as history reaches. */
  Optional<PastEntry> at(Request request, Instant time) throws IOException;

  /**
   * What undoes the last save or removal. For a directory that still exists, that is a directory
   * with only what the last removal took from it, or from the directories in it.
   */
  Optional<PastEntry> undo(Request request) throws IOException;
}
