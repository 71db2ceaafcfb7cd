package org.coaresfs.namespace.past;

import java.time.Duration;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * What the whole volume is set to.
 *
 * @param level which formats every node is known to understand; 0 is the first release's
 * @param history how long what was displaced or removed is kept; zero keeps nothing
 * @param snapshots the schedule as the operator gave it; empty for none
 */
public record Settings(int level, Duration history, String snapshots) {
  /** The level from which there are settings, snapshots and history. */
  public static final int UNDO = 1;

  /** The highest level that this release understands. */
  public static final int NEWEST_LEVEL = UNDO;

  public static final int MAX_SCHEDULE_BYTES = 256;
  public static final Settings FIRST = new Settings(0, Duration.ofHours(24), "");

  public boolean hasUndo() {
    return level >= UNDO;
  }

  public boolean keepsHistory() {
    return hasUndo() && !history.isZero();
  }

  public static Settings read(Decoder in) {
    return new Settings(
        in.count(Integer.MAX_VALUE),
        Duration.ofMillis(in.natural()),
        in.string(MAX_SCHEDULE_BYTES));
  }

  public void write(Encoder out) {
    out.varint(level).varint(history.toMillis()).string(snapshots);
  }
}
