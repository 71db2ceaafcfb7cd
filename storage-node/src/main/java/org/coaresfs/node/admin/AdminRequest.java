package org.coaresfs.node.admin;

import java.util.List;
import java.util.Optional;

/** What an administrator asks of a node. Addresses are HOST:PORT; the node checks all values. */
public sealed interface AdminRequest {
  /** Creates a volume on nodes that belong to none. */
  record Init(List<String> nodes, String scheme, Optional<Sizes> blockSizes)
      implements AdminRequest {}

  /** The least, average and greatest length of a data block, in bytes. */
  record Sizes(int min, int average, int max) {}

  /**
   * Asks for a {@link StatusReport}.
   *
   * @param detailed true if the caller can read more than a {@link StatusReport#plain} one. A node
   *     of release 0.1.0 refuses the request unless this is empty
   */
  record Status(Optional<Boolean> detailed) implements AdminRequest {
    public Status() {
      this(Optional.of(true));
    }

    public boolean isDetailed() {
      return detailed.orElse(false);
    }
  }

  /** Changes the members, the scheme or both. Whatever is left empty stays as it is. */
  record Reconfigure(
      List<String> nodes,
      List<String> add,
      List<String> remove,
      Optional<String> scheme,
      boolean abandon,
      boolean acceptLoss,
      boolean dryRun)
      implements AdminRequest {}

  /** Takes a snapshot, and returns once it is stored. */
  record CreateSnapshot(String name) implements AdminRequest {}

  /** Asks for the snapshots, as a table or as one {@link SnapshotListing}. */
  record ListSnapshots(boolean json) implements AdminRequest {}

  /** Deletes a snapshot for good. */
  record DeleteSnapshot(String name) implements AdminRequest {}

  /** Brings every member up to full redundancy, and waits until every voter has caught up. */
  record Repair() implements AdminRequest {}

  /** Verifies every stored block on every member, and mends the damaged ones. */
  record Scrub() implements AdminRequest {}

  /**
   * Frees history, and everything that is garbage now.
   *
   * @param keepHistory a node of release 0.1.0 refuses the request unless this is empty
   */
  record Gc(Optional<Boolean> keepHistory) implements AdminRequest {
    public Gc() {
      this(Optional.empty());
    }
  }

  /** Changes the volume's settings, each given as KEY=VALUE. */
  record Set(List<String> settings) implements AdminRequest {}

  /** Asks for the volume's settings, as a line each or as one {@link SettingsReport}. */
  record Settings(boolean json) implements AdminRequest {}
}
