package org.coaresfs.filesystem;

import java.util.OptionalLong;
import org.coaresfs.namespace.names.RenameMode;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A name to move.
 *
 * @param expectedTarget if given, the call fails with {@code ESTALE} and changes nothing unless the
 *     new name now points at this inode
 */
public record Rename(
    long parent,
    Bytes name,
    long newParent,
    Bytes newName,
    RenameMode mode,
    OptionalLong expectedTarget) {
  /** The inode that now has the new name, and its {@link Stat#nameChanges} afterwards. */
  public record Moved(long inode, long nameChanges) {}
}
