package org.coaresfs.node.repair;

import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * Part of what a node holds.
 *
 * @param next where the next page of changes begins
 * @param gap whether changes before this page have been forgotten
 * @param more whether another page may follow at once
 */
record RepairPage(List<Holding> holdings, Cursor next, boolean gap, boolean more) {
  static final int SIZE = 1024;

  Bytes encode() {
    Encoder out = new Encoder().list(holdings, Holding.CODEC::write);
    next.write(out);
    return out.bool(gap).bool(more).toBytes();
  }

  static RepairPage decode(Bytes payload) {
    return Decoder.decode(
        payload,
        in ->
            new RepairPage(
                in.list(SIZE, Holding.CODEC::read), Cursor.read(in), in.bool(), in.bool()));
  }
}
