package org.coaresfs.filesystem.past;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A file, directory or other inode as it once was. Calls block. What has since expired or been
 * deleted gives an error, never other bytes. Thread-safe.
 */
public interface PastEntry {
  /** An entry of a directory. */
  record Child(Bytes name, PastEntry entry) {}

  /**
   * As they were. The id is the live inode's, and equal for hard links. A regular file's size, and
   * those times that it has there, are in its {@link #content}.
   */
  Attributes attributes();

  Optional<PastEntry> child(Bytes name) throws IOException;

  /** The next entries by name, and none only at the end. Begin after {@link Bytes#EMPTY}. */
  List<Child> list(Bytes after, int limit) throws IOException;

  Bytes readLink() throws IOException;

  /** {@code ENODATA} if there is none. */
  Bytes xattr(Bytes name) throws IOException;

  /** Of a regular file. */
  FileVersion content() throws IOException;

  /** A sentence for the user, if this may not be all or exactly what was asked for. */
  default Optional<String> caveat() throws IOException {
    return Optional.empty();
  }
}
