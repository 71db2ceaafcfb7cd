package org.coaresfs.namespace.state;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** The state's few figures. Each transaction has its own copy. */
final class Counters {
  private static final int FIRST_FORMAT = 1;

  /** The first release refuses it, as it would not understand the other rows either. */
  private static final int FORMAT = 2;

  final PastCounters past = new PastCounters();

  /** Counts the changes. */
  long index;

  /** The clock of sessions. It runs only while a leader gets entries committed. */
  long clockMillis;

  long lastInode;
  long inodes;
  long orphans;

  /** No orphan is queued at or below this index. */
  long reclaimedIndex;

  /** When sessions and orphans are next looked at. */
  long upkeepAtMillis;

  static Counters read(Decoder in) {
    int format = in.version("the namespace", FORMAT);
    Counters counters = new Counters();
    counters.index = in.natural();
    counters.clockMillis = in.natural();
    counters.lastInode = in.natural();
    counters.inodes = in.natural();
    counters.orphans = in.natural();
    counters.reclaimedIndex = in.natural();
    counters.upkeepAtMillis = in.natural();
    if (format > FIRST_FORMAT) {
      counters.past.read(in);
    }
    return counters;
  }

  void write(Encoder out) {
    out.u8(past.level == 0 ? FIRST_FORMAT : FORMAT)
        .varint(index)
        .varint(clockMillis)
        .varint(lastInode)
        .varint(inodes)
        .varint(orphans)
        .varint(reclaimedIndex)
        .varint(upkeepAtMillis);
    if (past.level > 0) {
      past.write(out);
    }
  }
}
