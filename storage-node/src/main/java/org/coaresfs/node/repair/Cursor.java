package org.coaresfs.node.repair;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A place in one node's list of recent writes.
 *
 * @param run drawn anew each time that node starts, since the list is kept in memory
 * @param position the number of the last write before the place
 */
record Cursor(long run, long position) {
  static final Cursor NONE = new Cursor(0, 0);

  static Cursor read(Decoder in) {
    return new Cursor(in.fixed64(), in.natural());
  }

  void write(Encoder out) {
    out.fixed64(run).varint(position);
  }
}
