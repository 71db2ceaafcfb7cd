package org.coaresfs.namespace.state;

import java.time.Instant;
import org.coaresfs.namespace.names.Times;
import org.coaresfs.namespace.past.Settings;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** The figures of snapshots and history. They are stored once the level is above 0. */
final class PastCounters {
  int level;
  long historyMillis = Settings.FIRST.history().toMillis();

  /** These four are as in {@link Overview}. */
  long entries;

  long oldest = 1;
  long next = 1;
  long due = 1;

  /** The entries below this number have a date. */
  long dated = 1;

  /** As in {@link Overview}. */
  Instant horizon = Instant.EPOCH;

  long snapshots;

  /** The revision of the open cut, or 0. */
  long cut;

  long cutUntilMillis;

  boolean keepsHistory() {
    return level >= Settings.UNDO && historyMillis > 0;
  }

  void read(Decoder in) {
    level = in.count(Integer.MAX_VALUE);
    if (level > Settings.NEWEST_LEVEL) {
      throw new MalformedException("the volume uses formats of a later release; upgrade CoaresFS");
    }
    historyMillis = in.natural();
    entries = in.natural();
    oldest = in.natural();
    next = in.natural();
    due = in.natural();
    dated = in.natural();
    snapshots = in.natural();
    cut = in.natural();
    cutUntilMillis = in.natural();
    horizon = Times.readInstant(in);
  }

  void write(Encoder out) {
    out.varint(level)
        .varint(historyMillis)
        .varint(entries)
        .varint(oldest)
        .varint(next)
        .varint(due)
        .varint(dated)
        .varint(snapshots)
        .varint(cut)
        .varint(cutUntilMillis);
    Times.writeInstant(horizon, out);
  }
}
