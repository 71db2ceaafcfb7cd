package org.coaresfs.node.history;

import org.coaresfs.namespace.past.Overview;
import org.coaresfs.namespace.past.Usage;

/**
 * A member's disk at one moment.
 *
 * @param usableBytes what no program has taken
 * @param storedBytes what this node's blocks and small files take
 * @param full whether a block might be refused
 * @param tight whether new names may soon be refused, which cannot wait for room as blocks do
 * @param share the part of the volume's bytes that this node stores
 */
public record Room(
    long totalBytes,
    long usableBytes,
    long storedBytes,
    boolean full,
    boolean tight,
    double share) {
  /** Roughly what an entry of history takes beside its blocks, with a small file's inline data. */
  private static final long ENTRY_BYTES = 1024;

  /** Whether the disk is past 80%, or is a small one and tight before that. */
  boolean isCrowded() {
    return tight || usableBytes < totalBytes / 5;
  }

  /** Whether so many bytes make a difference: a hundredth of the disk. */
  boolean matters(long bytes) {
    return bytes >= totalBytes / 100;
  }

  /** What history takes here, as far as the last round could tell. */
  long historyBytes(Overview overview) {
    long blocks = overview.usage().map(Usage::historyBytes).orElse(0L);
    return (long) (blocks * share) + overview.entries() * ENTRY_BYTES;
  }
}
