package org.coaresfs.filesystem.past;

import java.time.Instant;
import java.util.Optional;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.protocol.codec.Bytes;

/**
 * One of the things that a path has stood for.
 *
 * @param id {@link #PRESENT}, or a number that no other version of the path ever has
 * @param time when it was saved, or got this name if that was later
 * @param host where, or empty if that is unknown
 * @param ended when and where it was displaced or lost the name; empty for the present one
 */
public record PastVersion(
    long id,
    Bytes name,
    FileType type,
    Instant time,
    long size,
    String host,
    Fate fate,
    Optional<Origin> ended) {
  public static final long PRESENT = 0;

  /** What became of it. */
  public enum Fate {
    PRESENT,
    OVERWRITTEN,
    REPLACED,
    REMOVED,
    MOVED
  }
}
