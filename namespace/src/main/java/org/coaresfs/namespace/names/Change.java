package org.coaresfs.namespace.names;

import java.util.List;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What a change left behind.
 *
 * @param subject the inode that was created, linked, unlinked, moved or updated
 * @param others every other inode that it changed: directories, and a replaced or exchanged inode
 * @param created whether the subject is new, so that the caller is its creator
 */
public record Change(Attributes subject, List<Attributes> others, boolean created) {
  private static final int MAX_OTHERS = 3;

  public static Change read(Decoder in) {
    return new Change(Attributes.read(in), in.list(MAX_OTHERS, Attributes::read), in.bool());
  }

  public void write(Encoder out) {
    subject.write(out);
    out.list(others, Attributes::write).bool(created);
  }
}
