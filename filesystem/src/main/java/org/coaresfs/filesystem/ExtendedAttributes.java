package org.coaresfs.filesystem;

import java.io.IOException;
import java.util.List;
import org.coaresfs.namespace.names.XattrMode;
import org.coaresfs.protocol.codec.Bytes;

/** The extended attributes of a volume's inodes. Thread-safe. */
public interface ExtendedAttributes {
  /** It fails with {@code ENODATA} if there is none, which takes no call for an open file. */
  Bytes get(long inode, Bytes name) throws IOException;

  List<Bytes> list(long inode) throws IOException;

  void set(Caller caller, long inode, Bytes name, Bytes value, XattrMode condition)
      throws IOException;

  void remove(Caller caller, long inode, Bytes name) throws IOException;
}
