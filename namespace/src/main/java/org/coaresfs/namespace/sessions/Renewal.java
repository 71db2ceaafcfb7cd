package org.coaresfs.namespace.sessions;

import java.util.List;
import org.coaresfs.namespace.names.InodeId;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A client's sign of life.
 *
 * @param first whether it begins the session
 * @param seenIndex an index that had been applied before {@code open} was drawn up
 * @param epoch an epoch in which the client has stamped all of its uncommitted blocks
 */
public record Renewal(
    SessionId session, boolean first, long seenIndex, long epoch, List<InodeId> open) {
  /** How many different inodes one client may have open. */
  public static final int MAX_OPEN = 131_072;

  public static Renewal read(Decoder in) {
    return new Renewal(
        SessionId.read(in),
        in.bool(),
        in.natural(),
        in.natural(),
        in.list(MAX_OPEN, InodeId::read));
  }

  public void write(Encoder out) {
    session.write(out);
    out.bool(first).varint(seenIndex).varint(epoch).list(open, InodeId::write);
  }
}
