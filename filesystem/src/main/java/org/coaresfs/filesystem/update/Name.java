package org.coaresfs.filesystem.update;

import org.coaresfs.protocol.codec.Bytes;

/** A name in a directory. A save belongs to a name, because a save by rename changes the inode. */
public record Name(long parent, Bytes bytes) {
  @Override
  public String toString() {
    return "'" + bytes.toUtf8() + "' in directory " + parent;
  }
}
