package org.coaresfs.namespace.wire;

import java.util.List;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * One entry of the Raft log. With no submissions it only proves that its leader still leads.
 *
 * @param elapsedMillis how far it moves the clock that sessions run on
 */
public record LogEntry(long elapsedMillis, List<Submission> submissions) {
  public static final int MAX_SUBMISSIONS = 256;

  private static final int FORMAT = 1;

  public Bytes encode() {
    return new Encoder(256)
        .u8(FORMAT)
        .varint(elapsedMillis)
        .list(submissions, Submission::write)
        .toBytes();
  }

  public static LogEntry decode(Bytes bytes) {
    return Decoder.decode(
        bytes,
        in -> {
          in.version("the Raft log", FORMAT);
          return new LogEntry(in.natural(), in.list(MAX_SUBMISSIONS, Submission::read));
        });
  }
}
