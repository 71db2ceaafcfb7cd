package org.coaresfs.consensus.disk;

import java.util.Comparator;
import org.apache.ratis.proto.RaftProtos.LogEntryProto;
import org.apache.ratis.server.protocol.TermIndex;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** A place in the Raft log, in the order in which elections compare logs. */
public record Position(long term, long index) implements Comparable<Position> {
  /** Before the first entry. */
  public static final Position START = new Position(0, -1);

  private static final Comparator<Position> ORDER =
      Comparator.comparingLong(Position::term).thenComparingLong(Position::index);

  public static Position of(TermIndex entry) {
    return new Position(entry.getTerm(), entry.getIndex());
  }

  static Position of(LogEntryProto entry) {
    return new Position(entry.getTerm(), entry.getIndex());
  }

  public static Position read(Decoder in) {
    return new Position(in.natural(), in.signed());
  }

  public void write(Encoder out) {
    out.varint(term).signed(index);
  }

  public Position max(Position other) {
    return compareTo(other) >= 0 ? this : other;
  }

  @Override
  public int compareTo(Position other) {
    return ORDER.compare(this, other);
  }
}
